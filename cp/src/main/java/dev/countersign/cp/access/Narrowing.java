package dev.countersign.cp.access;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.PercentCoding;
import java.util.Optional;
import java.util.Set;

/**
 * The member {@code only} of an access key or of S3 credentials. It takes away from what they would
 * open, and adds nothing.
 *
 * @param path an account, a container or a folder with all that lies in it, or else one object
 */
public record Narrowing(Optional<Name> path, Set<Operation> operations) {
  public static final Narrowing NONE = new Narrowing(Optional.empty(), Set.of(Operation.values()));

  private static final int MAX_OPERATIONS = Operation.values().length;

  /** Reads the member {@code only} of a document, which need not have one. */
  public static Narrowing in(JsonInput document) {
    return document.optional("only").map(Narrowing::fromJson).orElse(NONE);
  }

  /** The value of the member {@code only}, if it takes anything away. */
  public Optional<ObjectNode> toJson() {
    if (equals(NONE)) {
      return Optional.empty();
    }
    ObjectNode json = Json.object();
    path.ifPresent(
        name -> json.put("path", Need.PATH_PREFIX + PercentCoding.encodePath(name.path())));
    json.set(
        "operations", Json.strings(operations.stream().sorted().map(Operation::wireName).toList()));
    return Optional.of(json);
  }

  boolean covers(Need need) {
    return operations.contains(need.operation()) && (path.isEmpty() || reaches(path.get(), need));
  }

  /** A listing of an object's name would also show the names that start with it. */
  private static boolean reaches(Name path, Need need) {
    return path.isFolder()
        ? need.name().path().startsWith(path.path())
        : need.name().equals(path) && need.operation() != Operation.LIST;
  }

  public static Narrowing fromJson(JsonInput json) {
    if (json.only("path", "operations").node().isEmpty()) {
      throw json.invalid("must have a path, operations or both");
    }
    return new Narrowing(
        json.optional("path").map(Need::nameIn),
        json.optional("operations").map(Narrowing::operationsIn).orElse(NONE.operations()));
  }

  private static Set<Operation> operationsIn(JsonInput list) {
    return Set.copyOf(list.list(1, MAX_OPERATIONS, name -> name.text(Operation::fromWireName)));
  }
}
