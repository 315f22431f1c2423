package dev.countersign.cli.guard;

import static java.util.Objects.requireNonNull;

import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Services;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Location;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.VerifyingKey;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "refresh",
    description = {
      "Give every guard the keys that its ACP publishes now.",
      "It shows the thumbprints, and adds a key only once you have accepted it. With --acp, only that ACP's rules change."
    })
public final class Refresh extends Task {
  @Parameters(arity = "0..1", paramLabel = "ACCOUNT", description = "The default is the owner's.")
  @Nullable String remote;

  @Option(
      names = "--thumbprint",
      paramLabel = "THUMBPRINT",
      description = "A new key to accept; may be repeated.")
  List<String> accepted = new ArrayList<>();

  @Option(
      names = {"-y", "--yes"},
      description = "Accept whichever keys the ACPs show.")
  boolean acceptAll;

  private final Map<URI, List<VerifyingKey>> published = new HashMap<>();
  private final Set<String> news = new LinkedHashSet<>();
  private final Set<String> added = new TreeSet<>();

  public Refresh(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    Location account = GuardCommands.account(invocation, remote);
    CountersignClient client = invocation.ownerClient(account.cp());
    GuardSet present = GuardSet.of(client.guards(), account);
    Map<String, Guard> wanted = new TreeMap<>();
    for (Map.Entry<String, Guard> guard : present.byPath().entrySet()) {
      List<GuardRule> rules = new ArrayList<>();
      for (GuardRule rule : guard.getValue().rules()) {
        rules.add(refreshed(client, rule));
      }
      wanted.put(guard.getKey(), guard.getValue().withRules(rules));
    }
    news.forEach(output::note);
    if (!acceptAll && !accepted.containsAll(added)) {
      throw new Failure(
          ExitCode.UNTRUSTED,
          "nothing was changed; check the new keys with the ACP's admin, then repeat with --thumbprint="
              + String.join(" --thumbprint=", added));
    }
    GuardSet.Changes changes = new GuardSet(wanted).changesTo(present);
    changes.apply(client.guards(), account, /* exact= */ true);
    output.done(
        Json.object().put("written", changes.written()).set("added", Json.strings(added)),
        "Refreshed " + Printable.count(changes.written(), "guard") + ".");
  }

  private GuardRule refreshed(CountersignClient client, GuardRule rule) throws IOException {
    URI acp = Services.origin("the ACP", rule.policy());
    if (invocation.services().namedAcp().filter(only -> !only.equals(acp)).isPresent()) {
      return rule;
    }
    if (!published.containsKey(acp)) {
      published.put(acp, client.acp(acp).keys());
    }
    List<VerifyingKey> keys = requireNonNull(published.get(acp));
    keys.stream()
        .filter(key -> !rule.keys().contains(key))
        .forEach(
            key -> {
              added.add(key.thumbprint());
              news.add(acp + "  new      " + key);
            });
    rule.keys().stream()
        .filter(key -> !keys.contains(key))
        .forEach(key -> news.add(acp + "  retired  " + key));
    return Set.copyOf(keys).equals(Set.copyOf(rule.keys()))
        ? rule
        : new GuardRule(rule.policy(), keys, rule.allow());
  }
}
