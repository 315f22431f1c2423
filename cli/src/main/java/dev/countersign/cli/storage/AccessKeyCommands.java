package dev.countersign.cli.storage;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.Rows;
import dev.countersign.client.AccessKeys;
import dev.countersign.client.Cp;
import dev.countersign.client.Location;
import dev.countersign.client.Narrowing;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Manage access keys, for S3 and WebDAV programs that take only a key and a secret.",
      "An owner's key lasts until it is deleted, and a consumer's for its grant's lifetime."
    },
    synopsisSubcommandLabel = "COMMAND")
public final class AccessKeyCommands extends Action {
  public AccessKeyCommands(Invocation invocation) {
    super(invocation);
  }

  @Command(
      description = {
        "Make a key, and print it this once.",
        "It is narrowed to the REMOTE, or the folder that holds them all, and to --for if that is given."
      })
  void create(
      @Parameters(
              arity = "0..*",
              paramLabel = "REMOTE",
              description = "The data that it is for. The default is the owner's account.")
          @Nullable List<String> names,
      @Mixin Operations operations,
      @Option(names = "--wide", description = "Do not narrow it: it does all that its maker may.")
          boolean wide,
      @Option(
              names = "--name",
              paramLabel = "TEXT",
              description = "What it is for. The CP and the account's owner see this.")
          @Nullable String name,
      @Option(
              names = "--format",
              paramLabel = "env|aws|rclone",
              description =
                  "Print shell exports (the default), or a section for ~/.aws/config or rclone.conf.")
          @Nullable KeyFormat format)
      throws IOException {
    Remotes given = Remotes.of(invocation, requireNonNullElse(names, List.of()));
    // The look-ups have a client of their own, so that the key stands on none of their tokens.
    Remotes remotes = given.resolved(new Lookups(invocation.storageClient(given.cp()).storage()));
    Narrowing only = wide ? Narrowing.NONE : remotes.narrowing(operations.namedOrAll());
    Cp cp = invocation.storageClient(remotes.cp()).cp(remotes.cp());
    AccessKeys.Created key =
        cp.accessKeys()
            .create(
                remotes.authorize(cp, operations),
                remotes.account(),
                requireNonNullElse(name, ""),
                only);
    output.result(
        toJson(key),
        requireNonNullElse(format, KeyFormat.ENV)
            .lines(key, remotes.cp(), remotes.account(), makesBuckets(key, only)));
    output.note(
        "The key %s is %s, and lasts until %s. Its secret is not shown again."
            .formatted(
                key.id(),
                wide ? "not narrowed" : "narrowed to " + Remotes.inWords(only),
                key.expires().map(Instant::toString).orElse("it is deleted")));
  }

  @Command(description = "List the keys of the owner's account, also those of consumers.")
  void ls() throws IOException {
    Location account = invocation.ownAccount();
    Rows rows = new Rows(output);
    invocation
        .ownerClient(account.cp())
        .cp(account.cp())
        .accessKeys()
        .list(account.account(), key -> rows.add(toJson(key), linesOf(key)));
    rows.end();
  }

  @Command(
      description = {
        "Delete a key, as the account's owner.",
        "A consumer gives the key's secret instead: in AWS_SECRET_ACCESS_KEY, at a prompt or on standard input."
      })
  void rm(@Parameters(paramLabel = "ID", description = "The key's 20 characters.") String id)
      throws IOException {
    URI cp = invocation.services().cp();
    if (invocation.identities().owner(cp).isPresent()) {
      invocation.ownerClient(cp).cp(cp).accessKeys().delete(id);
    } else {
      invocation.client(Actor.NOBODY).cp(cp).accessKeys().deleteWithSecret(id, secretOf(id));
    }
    output.done(Json.object().put("deleted", id), "Deleted the key.");
  }

  /** The secret in the environment may be one for another service, which the CP must not see. */
  private String secretOf(String id) throws IOException {
    Optional<String> exported =
        invocation
            .shell()
            .variable("AWS_ACCESS_KEY_ID")
            .filter(id::equals)
            .flatMap(same -> invocation.shell().variable("AWS_SECRET_ACCESS_KEY"));
    return exported.isPresent() ? exported.get() : invocation.passwords().ask("The key's secret");
  }

  private static boolean makesBuckets(AccessKeys.Created key, Narrowing only) {
    boolean isOwners = key.expires().isEmpty();
    return isOwners
        && only.operations().contains(Operation.MANAGE)
        && only.path().filter(path -> !path.name().isEmpty()).isEmpty();
  }

  private static ObjectNode toJson(AccessKeys.Created key) {
    ObjectNode json =
        Json.object().put("AccessKeyId", key.id()).put("SecretAccessKey", key.secret());
    key.expires().ifPresent(time -> json.put("Expiration", time.toString()));
    return json;
  }

  private static ObjectNode toJson(AccessKeys.Listed key) {
    ObjectNode json = Json.object().put("id", key.id());
    key.name().ifPresent(name -> json.put("name", name));
    key.user().ifPresent(user -> json.put("user", user));
    key.policy().ifPresent(policy -> json.put("policy", policy));
    key.only().addTo(json).put("created", key.created().toString());
    key.expires().ifPresent(time -> json.put("expires", time.toString()));
    key.lastUsed().ifPresent(time -> json.put("last_used", time.toString()));
    return json;
  }

  private static String[] linesOf(AccessKeys.Listed key) {
    return new String[] {
      (key.id() + "  " + key.name().orElse("")).strip(),
      "  of         "
          + key.user()
              .map("the owner "::concat)
              .orElse("a consumer under " + key.policy().orElse("")),
      "  opens      " + Remotes.inWords(key.only()),
      "  last used  " + key.lastUsed().map(Instant::toString).orElse("never"),
      "  until      " + key.expires().map(Instant::toString).orElse("it is deleted")
    };
  }
}
