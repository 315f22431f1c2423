package dev.countersign.cp.http;

/** Whom a route admits. A route for the operator has {@link OperatorOnly} instead. */
public enum Audience {
  /** It needs no credentials. It is public, or it is a step by which a client gets some. */
  ANYONE,

  /** It has {@code Access} identify its caller, and does only what that caller may do. */
  AS_ACCESS_DECIDES
}
