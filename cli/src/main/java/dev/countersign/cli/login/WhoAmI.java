package dev.countersign.cli.login;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Identities;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Person;
import dev.countersign.cli.context.Task;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Command;

@Command(description = "Show whom commands act as. It asks no service.")
public final class WhoAmI extends Task {
  public WhoAmI(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    Identities identities = invocation.identities();
    Optional<URI> cp = invocation.services().defaultCp();
    Optional<URI> acp = invocation.services().defaultAcp();
    Map<String, Actor> actors = new LinkedHashMap<>();
    actors.put("data", cp.isPresent() ? identities.forStorage(cp.get()) : identities.consumer());
    if (cp.isPresent()) {
      actors.put("guard", new Actor(List.of(), identities.owner(cp.get())));
    }
    if (acp.isPresent()) {
      actors.put("policy", actor(identities.manager(acp.get(), Set.of("owner", "admin"))));
      actors.put("user", actor(identities.manager(acp.get(), Set.of("admin"))));
    }
    ObjectNode json = Json.object();
    actors.forEach((commands, actor) -> json.set(commands, actor.toJson()));
    output.result(
        json,
        actors.entrySet().stream()
            .map(row -> "%-7s %s".formatted(row.getKey(), row.getValue()))
            .toArray(String[]::new));
  }

  /** After a change of sign-ins, says what it means for the next command. */
  static void noteActor(Invocation invocation) throws IOException {
    Optional<URI> cp = invocation.services().defaultCp();
    if (cp.isPresent()) {
      Actor actor = invocation.identities().forStorage(cp.get());
      invocation.output().note("Commands on data now act as " + actor + ".");
      invocation.otherOwner(cp.get(), actor).ifPresent(invocation.output()::note);
    }
  }

  private static Actor actor(Optional<Person> user) {
    return user.map(Actor::atAcp).orElse(Actor.NOBODY);
  }
}
