package dev.countersign.client;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import java.net.URI;
import java.util.Optional;
import java.util.Set;

/**
 * What an access key or S3 credentials are confined to. It never opens more than the guards do.
 *
 * @param path an account, a container or a folder with all that lies in it, or else one object
 */
public record Narrowing(Optional<Location> path, Set<Operation> operations) {
  public static final Narrowing NONE = new Narrowing(Optional.empty(), Set.of(Operation.values()));

  public Narrowing {
    operations = Set.copyOf(operations);
  }

  /** A folder's location ends in a slash. */
  public static Narrowing to(Location path, Set<Operation> operations) {
    return new Narrowing(Optional.of(path), operations);
  }

  static Narrowing fromJson(JsonInput json, URI cp) {
    return new Narrowing(
        json.optional("path").map(path -> path.text(text -> Location.parse(cp + text))),
        Set.copyOf(
            json.required("operations")
                .list(1, NONE.operations().size(), name -> name.text(Operation::fromWireName))));
  }

  /** Adds the member {@code only}, unless this takes nothing away. */
  public ObjectNode addTo(ObjectNode document) {
    if (!equals(NONE)) {
      ObjectNode only = document.putObject("only");
      path.ifPresent(location -> only.put("path", location.url().getRawPath()));
      only.set(
          "operations",
          Json.strings(operations.stream().sorted().map(Operation::wireName).toList()));
    }
    return document;
  }
}
