package dev.countersign.it.protocol;

import dev.countersign.it.support.Cp;
import dev.countersign.protocol.Secrets;
import java.util.Optional;

/** The CP's Token Table, seen in its database. */
record TokenTable(Cp cp) {
  /** The whole row as text, if there is one. */
  Optional<String> row(String token) {
    return cp
        .database()
        .run("SELECT t::text FROM tokens t WHERE hash = ?", Secrets.sha256(token))
        .stream()
        .findFirst();
  }

  long size() {
    return cp.database().count("tokens");
  }
}
