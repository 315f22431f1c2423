package dev.countersign.cp.access;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Operation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** One operation on one name. For {@code list}, the name's object part is the listing's prefix. */
public record Need(Operation operation, Name name) {
  /** What only the account's owner may do: set its guards and its metadata. */
  public static Need ownership(String account) {
    return new Need(Operation.MANAGE, Name.ofAccount(account));
  }

  public static List<Need> each(Operation operation, Collection<Name> names) {
    return names.stream().distinct().map(name -> new Need(operation, name)).toList();
  }

  /** The scopes whose guards may decide this, narrowest first. */
  List<Scope> scopes() {
    if (operation == Operation.MANAGE && name.isAccount()) {
      return List.of();
    }
    List<Scope> scopes = new ArrayList<>(Scope.around(name));
    if (operation != Operation.LIST) {
      Scope.ofObject(name).ifPresent(own -> scopes.add(0, own));
    }
    return scopes;
  }
}
