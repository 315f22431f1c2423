package dev.countersign.cli.guard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Guards;
import dev.countersign.client.Location;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** The guards of an account, by their paths within it: {@code /}, {@code /c} or {@code /c/name}. */
public record GuardSet(Map<String, Guard> byPath) {
  private static final int MAX_GUARDS = 1_000_000;

  /** What must happen to one account's guards for them to equal another's. */
  public record Changes(
      Map<String, Guard> missing, Map<String, Guard> different, List<String> surplus) {
    public List<String> conflicts() {
      return Stream.concat(different.keySet().stream(), surplus.stream()).sorted().toList();
    }

    public int written() {
      return missing.size() + different.size();
    }

    /** The narrowest first, so that a lax guard never stands without the strict ones inside it. */
    public void apply(Guards guards, Location account, boolean exact) throws IOException {
      Map<String, Guard> all = new TreeMap<>(Comparator.reverseOrder());
      all.putAll(missing);
      all.putAll(different);
      for (Map.Entry<String, Guard> guard : all.entrySet()) {
        if (exact) {
          guards.putExactly(at(account, guard.getKey()), guard.getValue());
        } else {
          guards.put(at(account, guard.getKey()), guard.getValue());
        }
      }
      for (String path : surplus) {
        guards.delete(at(account, path));
      }
    }

    public void refuseConflicts(String flag) {
      List<String> paths = conflicts();
      if (!paths.isEmpty()) {
        throw new Failure(
            ExitCode.CONFLICT,
            "the destination's guards differ on %s%s; nothing was changed, and %s would replace them"
                .formatted(
                    String.join(", ", paths.subList(0, Math.min(5, paths.size()))),
                    paths.size() > 5 ? " and more" : "",
                    flag));
      }
    }
  }

  public static GuardSet of(Guards guards, Location account) throws IOException {
    Map<String, Guard> found = new TreeMap<>();
    guards.list(account, each -> found.put(pathOf(each.location()), each.guard()));
    return new GuardSet(found);
  }

  static GuardSet fromJson(JsonInput json, Location account) {
    Map<String, Guard> found = new TreeMap<>();
    for (JsonInput entry :
        json.only("guards").required("guards").list(0, MAX_GUARDS, Function.identity())) {
      JsonInput path = entry.only("path", "guard").required("path");
      if (!path.text(2048).startsWith("/")) {
        throw path.invalid("must start with a slash");
      }
      if (found.put(
              path.text(text -> pathOf(at(account, text))), Guard.fromJson(entry.required("guard")))
          != null) {
        throw path.invalid("is there twice");
      }
    }
    return new GuardSet(found);
  }

  JsonNode toJson() {
    ObjectNode json = Json.object();
    ArrayNode list = json.putArray("guards");
    byPath.forEach(
        (path, guard) -> list.addObject().put("path", path).set("guard", guard.toJson()));
    return json;
  }

  /** The guards in these containers, under the containers' new names. */
  public GuardSet within(Map<String, String> newNames) {
    Map<String, Guard> kept = new TreeMap<>();
    byPath.forEach(
        (path, guard) -> {
          String container = path.split("/", 3)[1];
          if (newNames.containsKey(container)) {
            kept.put("/" + newNames.get(container) + path.substring(container.length() + 1), guard);
          }
        });
    return new GuardSet(kept);
  }

  public Changes changesTo(GuardSet present) {
    Map<String, Guard> missing = new TreeMap<>();
    Map<String, Guard> different = new TreeMap<>();
    byPath.forEach(
        (path, guard) -> {
          Guard there = present.byPath.get(path);
          if (!guard.equals(there)) {
            (there == null ? missing : different).put(path, guard);
          }
        });
    return new Changes(
        missing,
        different,
        present.byPath.keySet().stream().filter(path -> !byPath.containsKey(path)).toList());
  }

  private static String pathOf(Location location) {
    return "/" + location.container() + (location.name().isEmpty() ? "" : "/" + location.name());
  }

  static Location at(Location account, String path) {
    return Location.of(account.cp(), account.account() + path);
  }
}
