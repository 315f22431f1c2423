package dev.countersign.cp.access;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.PercentCoding;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** One operation on one name. For {@code list}, the name's object part is the listing's prefix. */
public record Need(Operation operation, Name name) {
  static final String PATH_PREFIX = "/v1/";

  private static final int MAX_PATH_LENGTH = 16 * 1024;

  /** Reads the body of {@code POST /tokens}. */
  public static Need fromJson(JsonInput json) {
    json.only("operation", "path");
    Operation operation = json.required("operation").text(Operation::fromWireName);
    JsonInput path = json.required("path");
    Name name = nameIn(path);
    if (operation == Operation.MANAGE && name.isObject()) {
      throw path.invalid("must name a container for the operation manage");
    }
    return new Need(operation, name);
  }

  /** Reads a percent-encoded {@code /v1/account[/container[/object]]}. */
  static Name nameIn(JsonInput path) {
    String decoded = path.checked(() -> PercentCoding.decode(path.text(MAX_PATH_LENGTH)));
    if (!decoded.startsWith(PATH_PREFIX)) {
      throw path.invalid("must start with " + PATH_PREFIX);
    }
    return Name.parse(decoded.substring(PATH_PREFIX.length()));
  }

  /** What only the account's owner may do: set its guards and its metadata. */
  public static Need ownership(String account) {
    return new Need(Operation.MANAGE, Name.ofAccount(account));
  }

  public static List<Need> each(Operation operation, Collection<Name> names) {
    return names.stream().distinct().map(name -> new Need(operation, name)).toList();
  }

  boolean isOwnership() {
    return operation == Operation.MANAGE && name.isAccount();
  }

  /** The scopes whose guards may decide this, narrowest first. */
  List<Scope> scopes() {
    if (isOwnership()) {
      return List.of();
    }
    List<Scope> scopes = new ArrayList<>(Scope.around(name));
    if (operation != Operation.LIST) {
      Scope.ofObject(name).ifPresent(own -> scopes.add(0, own));
    }
    return scopes;
  }
}
