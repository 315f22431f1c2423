package dev.countersign.cp.access;

import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Guard;
import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;

/** Finds the guards on some scopes. */
public interface GuardLookup {
  /** Has an entry for each scope that was asked for. */
  Uni<Map<Scope, Optional<Guard>>> findAll(Collection<Scope> scopes);
}
