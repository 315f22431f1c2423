package dev.countersign.cp.access;

import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Operation;
import java.util.Collection;
import java.util.Set;

/** Proof that {@link Access} allowed these needs. Nothing else can make one. */
public final class Permit {
  private final Caller caller;
  private final Set<Need> needs;

  Permit(Caller caller, Collection<Need> needs) {
    this.caller = caller;
    this.needs = Set.copyOf(needs);
  }

  public Caller caller() {
    return caller;
  }

  public boolean covers(Operation operation, Name name) {
    return needs.contains(new Need(operation, name));
  }

  /** Stops a route that asked for less than it now tries to do. */
  public void check(Operation operation, Name name) {
    if (!covers(operation, name)) {
      throw new IllegalStateException(
          "a route tried to " + operation.wireName() + " without a permit");
    }
  }

  /** Stops a route that did not ask for {@link Need#ownership} of this account. */
  public void checkOwnership(String account) {
    check(Operation.MANAGE, Name.ofAccount(account));
  }
}
