package dev.countersign.cli.guard;

import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.document.Documents;
import dev.countersign.cli.storage.Lookups;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.cli.terminal.Rows;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Guards;
import dev.countersign.client.Location;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.VerifyingKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Protect data with a policy, as its owner.",
    synopsisSubcommandLabel = "COMMAND")
public final class GuardCommands extends Action {
  private static final String REMOTE =
      "An account, a container, a folder that ends in a slash, or an object.";

  private static final String EXACT = "Insist on a name or a policy URI that looks like a slip.";
  private static final String ACCOUNT = "The default is the owner's.";
  private static final int MAX_EXPORT_BYTES = 64 << 20;
  private static final int MAX_LOOKED_UP = 1000;

  public GuardCommands(Invocation invocation) {
    super(invocation);
  }

  @Command(
      description = {
        "Set or replace the guard on a name.",
        "It fetches the ACP's keys and shows their thumbprints. With no levels given, everyone whom the policy admits may read and list."
      })
  void set(
      @Parameters(paramLabel = "REMOTE", description = REMOTE) String remote,
      @Mixin GuardOptions given,
      @Option(names = "--exact", description = EXACT) boolean exact,
      @Option(
              names = "--segments",
              description =
                  "Guard its counterpart in CONTAINER_segments too, where swift and rclone put the parts of large files.")
          boolean segments,
      @Option(
              names = "--thumbprint",
              paramLabel = "THUMBPRINT",
              description = "Use only fetched keys that are named in this way; may be repeated.")
          @Nullable List<String> thumbprints)
      throws IOException {
    Location location = invocation.location(remote);
    CountersignClient client = invocation.ownerClient(location.cp());
    Guard guard =
        given.toGuard(invocation, policy -> expected(client.acp(policy).keys(), thumbprints));
    // The name itself goes first, since the CP may refuse it.
    for (Location name : segments ? List.of(location, segmentsOf(location)) : List.of(location)) {
      boolean created =
          (exact || !name.equals(location))
              ? client.guards().putExactly(name, guard)
              : client.guards().put(name, guard);
      output.note((created ? "Guarded " : "Replaced the guard on ") + describe(name) + ".");
    }
    if (segments) {
      // A consumer seldom has the right to make it.
      client.storage().makeContainer(segmentsOf(location).withName(""));
    }
    if (!exact) {
      warnIfAbsent(client, location);
    }
    output.result(guard.toJson(), lines(guard).toArray(String[]::new));
  }

  @Command(
      description =
          "Show the guard on exactly this name. With --json, in the form that --file reads.")
  void show(@Parameters(paramLabel = "REMOTE", description = REMOTE) String remote)
      throws IOException {
    Location location = invocation.location(remote);
    Guard guard = guardsAt(location).get(location);
    output.result(guard.toJson(), lines(guard).toArray(String[]::new));
  }

  @Command(description = "List every guard in an account.")
  void ls(
      @Parameters(arity = "0..1", paramLabel = "ACCOUNT", description = ACCOUNT)
          @Nullable String remote)
      throws IOException {
    Location account = account(invocation, remote);
    Rows rows = new Rows(output);
    guardsAt(account)
        .list(
            account,
            found ->
                rows.add(
                    Json.object()
                        .put("path", found.location().path())
                        .set("guard", found.guard().toJson()),
                    Stream.concat(
                            Stream.of(found.location().path()),
                            lines(found.guard()).map(line -> "  " + line))
                        .toArray(String[]::new)));
    rows.end();
  }

  @Command(
      description = "Remove the guard on a name. A wider guard, if there is one, then decides.")
  void rm(@Parameters(paramLabel = "REMOTE", description = REMOTE) String remote)
      throws IOException {
    Location location = invocation.location(remote);
    guardsAt(location).delete(location);
    output.done(
        Json.object().put("deleted", location.path()),
        "Removed the guard on " + describe(location) + ".");
  }

  @Command(description = "Print all of an account's guards, in the form that 'import' reads.")
  void export(
      @Parameters(arity = "0..1", paramLabel = "ACCOUNT", description = ACCOUNT)
          @Nullable String remote)
      throws IOException {
    Location account = account(invocation, remote);
    output.document(GuardSet.of(guardsAt(account), account).toJson());
  }

  @Command(name = "import", description = "Set the guards in a file. Others stay as they are.")
  void importFile(
      @Parameters(
              index = "0",
              paramLabel = "FILE",
              description = "JSON or YAML, or - for standard input.")
          String file,
      @Parameters(index = "1", arity = "0..1", paramLabel = "ACCOUNT", description = ACCOUNT)
          @Nullable String remote,
      @Option(names = "--overwrite", description = "Replace guards that differ from the file's.")
          boolean overwrite,
      @Option(names = "--exact", description = EXACT) boolean exact)
      throws IOException {
    Location account = account(invocation, remote);
    Guards guards = guardsAt(account);
    GuardSet.Changes all =
        GuardSet.fromJson(
                JsonInput.of(Documents.read(invocation.shell(), file, MAX_EXPORT_BYTES)), account)
            .changesTo(GuardSet.of(guards, account));
    GuardSet.Changes changes = new GuardSet.Changes(all.missing(), all.different(), List.of());
    if (!overwrite) {
      changes.refuseConflicts("--overwrite");
    }
    changes.apply(guards, account, exact);
    if (!exact) {
      CountersignClient client = invocation.ownerClient(account.cp());
      for (String path : changes.missing().keySet().stream().limit(MAX_LOOKED_UP).toList()) {
        warnIfAbsent(client, GuardSet.at(account, path));
      }
    }
    output.done(
        Json.object().put("written", changes.written()),
        "Set " + Printable.count(changes.written(), "guard") + ".");
  }

  static Location account(Invocation invocation, @Nullable String remote) throws IOException {
    Location account = remote != null ? invocation.location(remote) : invocation.ownAccount();
    if (!account.container().isEmpty()) {
      throw Failure.usage("name an account; 'guard show' shows the guard on one name");
    }
    return account;
  }

  private void warnIfAbsent(CountersignClient client, Location location) throws IOException {
    try {
      if (!location.container().isEmpty() && !new Lookups(client.storage()).exists(location)) {
        output.note(
            "Warning: nothing is stored under \"%s\" yet. Check its spelling."
                .formatted(location.path()));
      }
    } catch (CountersignException e) {
      output.note("The guard is set, but its name could not be looked up: " + e.getMessage());
    }
  }

  /** Those tools name a file's segments by the file's own name, a slash, and more. */
  private static Location segmentsOf(Location location) {
    if (location.container().isEmpty()) {
      throw Failure.usage("an account's guard covers its segments already; leave out --segments");
    }
    String name = location.name();
    return new Location(
        location.cp(),
        location.account(),
        location.container() + "_segments",
        name.isEmpty() || name.endsWith("/") ? name : name + "/");
  }

  private Guards guardsAt(Location location) throws IOException {
    return invocation.ownerClient(location.cp()).guards();
  }

  private static List<VerifyingKey> expected(
      List<VerifyingKey> shown, @Nullable List<String> thumbprints) {
    List<VerifyingKey> kept =
        shown.stream()
            .filter(key -> thumbprints == null || thumbprints.contains(key.thumbprint()))
            .toList();
    if (kept.isEmpty()) {
      throw new Failure(
          ExitCode.UNTRUSTED, "the ACP shows " + shown + ", which --thumbprint does not name");
    }
    return kept;
  }

  /** Names the kind, since a forgotten slash turns a folder's guard into one object's. */
  private static String describe(Location location) {
    if (location.name().isEmpty()) {
      return (location.container().isEmpty() ? "the account " : "the container ") + location.path();
    }
    return (location.name().endsWith("/") ? "the folder " : "the single object ") + location.path();
  }

  private static Stream<String> lines(Guard guard) {
    List<String> lines = new ArrayList<>();
    if (!guard.publicOperations().isEmpty()) {
      lines.add(
          guard.publicOperations().stream()
              .map(Operation::wireName)
              .collect(Collectors.joining(",", "public   ", " (anyone, with no token)")));
    }
    if (guard.inherits()) {
      lines.add("inherit  whatever the wider guards allow");
    }
    if (guard.rules().size() > 1) {
      lines.add("require  " + guard.require().name().toLowerCase(Locale.ROOT));
    }
    for (GuardRule rule : guard.rules()) {
      lines.add("policy   " + rule.policy());
      rule.keys().forEach(key -> lines.add("  key    " + key));
      rule.allow()
          .forEach(
              (operation, levels) ->
                  lines.add("  %-6s %s".formatted(operation.wireName(), Levels.format(levels))));
    }
    return lines.stream();
  }
}
