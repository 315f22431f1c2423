package dev.countersign.cli.guard;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.document.Documents;
import dev.countersign.cli.document.Shorthand;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Urls;
import dev.countersign.protocol.VerifyingKey;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A guard as given on the command line: policies and levels, or a file. */
final class GuardOptions {
  @FunctionalInterface
  interface KeySource {
    List<VerifyingKey> keysOf(URI policy) throws IOException;
  }

  @Option(
      names = "--policy",
      paramLabel = "URI",
      description = "The policy that decides; may be repeated.")
  List<String> policies = new ArrayList<>();

  @Option(
      names = "--require",
      paramLabel = "any|all",
      description = "How many of the policies a consumer must satisfy (any).")
  Guard.@Nullable Require require;

  @Option(
      names = "--read",
      paramLabel = "LEVELS",
      description = "Who may read: 1,2 or 1-3 or any or none.")
  @Nullable String read;

  @Option(names = "--list", paramLabel = "LEVELS", description = "Who may list.")
  @Nullable String list;

  @Option(names = "--write", paramLabel = "LEVELS", description = "Who may write.")
  @Nullable String write;

  @Option(names = "--delete", paramLabel = "LEVELS", description = "Who may delete.")
  @Nullable String delete;

  @Option(
      names = "--manage",
      paramLabel = "LEVELS",
      description = "Who may make and delete containers.")
  @Nullable String manage;

  @Option(
      names = "--public",
      split = ",",
      paramLabel = "OPERATION",
      description = "What anyone may do with no token: read, list or both. It needs no --policy.")
  List<String> open = new ArrayList<>();

  @Option(names = "--inherit", description = "Also allow whatever the wider guards allow.")
  boolean inherit;

  @Option(
      names = {"-f", "--file"},
      paramLabel = "FILE",
      description =
          "The whole guard as JSON or YAML, or - for standard input. Rules may leave out \"keys\".")
  @Nullable String file;

  Guard toGuard(Invocation invocation, KeySource keys) throws IOException {
    Map<Operation, Set<Integer>> table = accessTable();
    boolean hasNoRules = policies.isEmpty() && require == null && table.isEmpty();
    if (file != null && hasNoRules && open.isEmpty() && !inherit) {
      try {
        return completed(Documents.read(invocation.shell(), file), keys);
      } catch (InvalidInputException e) {
        throw Failure.of(e).about(file);
      }
    }
    boolean isOnlyPublic = hasNoRules && !open.isEmpty();
    if (file != null || (policies.isEmpty() && !isOnlyPublic)) {
      throw Failure.usage("give either --policy URI with any levels, or --public, or --file FILE");
    }
    List<GuardRule> rules = new ArrayList<>();
    for (String name : policies) {
      if (!name.contains("://") && !name.matches("\\p{XDigit}+")) {
        throw Failure.usage(
            "--policy takes a policy's URI or id, and not its name; 'policy ls' shows them");
      }
      URI policy = invocation.services().policy(name);
      rules.add(
          new GuardRule(
              policy.toString(),
              keys.keysOf(policy),
              table.isEmpty()
                  ? Map.of(Operation.READ, Levels.ANY, Operation.LIST, Levels.ANY)
                  : table));
    }
    return new Guard(
        requireNonNullElse(require, Guard.Require.ANY),
        rules,
        open.stream().map(Operation::fromWireName).collect(Collectors.toSet()),
        inherit);
  }

  private static Guard completed(JsonNode document, KeySource keys) throws IOException {
    Shorthand.expandGuard((ObjectNode) document);
    JsonInput guard = JsonInput.of(document).only("require", "public", "inherit", "rules");
    List<JsonInput> rules =
        guard
            .optional("rules")
            .map(list -> list.list(0, Guard.MAX_RULES, Function.identity()))
            .orElse(List.of());
    for (JsonInput rule : rules) {
      if (rule.only("policy", "keys", "allow").optional("keys").isEmpty()) {
        URI policy = URI.create(rule.required("policy").text(Urls::checkPolicy));
        ((ObjectNode) rule.node())
            .putArray("keys")
            .addAll(keys.keysOf(policy).stream().map(VerifyingKey::toJwk).toList());
      }
    }
    return Guard.fromJson(guard);
  }

  private Map<Operation, Set<Integer>> accessTable() {
    Map<Operation, Set<Integer>> table = new EnumMap<>(Operation.class);
    for (Operation operation : Operation.values()) {
      String levels =
          switch (operation) {
            case READ -> read;
            case LIST -> list;
            case WRITE -> write;
            case DELETE -> delete;
            case MANAGE -> manage;
          };
      if (levels != null) {
        table.put(operation, Levels.parse(levels));
      }
    }
    return table;
  }
}
