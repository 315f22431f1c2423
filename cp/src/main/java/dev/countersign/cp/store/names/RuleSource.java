package dev.countersign.cp.store.names;

import dev.countersign.cp.name.NameRules;
import io.smallrye.mutiny.Uni;

/** Where one store's name rules come from: a probe, or the operator's word. */
public interface RuleSource {
  /** Whether the rules are at hand and exact. */
  boolean isExact();

  Uni<NameRules> get();

  static RuleSource of(NameRules rules) {
    return new RuleSource() {
      @Override
      public boolean isExact() {
        return rules.isExact();
      }

      @Override
      public Uni<NameRules> get() {
        return Uni.createFrom().item(rules);
      }
    };
  }
}
