package dev.countersign.cp.account;

import io.smallrye.mutiny.Uni;
import java.util.Optional;

/** Finds who a session token belongs to. */
public interface SessionLookup {
  /** Swift's own prefix. It tells a session from a consumer's token in one list. */
  String PREFIX = "AUTH_tk";

  /** Empty when the session is unknown, ended or expired. */
  Uni<Optional<CpUser>> userOf(String sessionHash);
}
