package dev.countersign.client;

import dev.countersign.protocol.Grant;
import java.time.Instant;

/** A countersigned token. The CP knows of its grant once that has been presented in message 5. */
final class Token {
  private final Grant grant;
  private final Instant granted;
  private volatile Instant expires;
  private volatile boolean presented;

  Token(Grant grant, Instant granted) {
    this.grant = grant;
    this.granted = granted;
    this.expires = granted.plusSeconds(grant.m2().lifetime());
  }

  Grant grant() {
    return grant;
  }

  String value() {
    return grant.m2().token();
  }

  String policy() {
    return grant.m2().policy();
  }

  Instant expires() {
    return expires;
  }

  /** The CP may cut a lifetime to its own maximum. */
  void expireAt(Instant time) {
    expires = time;
  }

  boolean isFresh(Instant now) {
    return now.isBefore(Renewal.dueAt(granted, expires));
  }

  boolean isPresented() {
    return presented;
  }

  void markPresented() {
    presented = true;
  }
}
