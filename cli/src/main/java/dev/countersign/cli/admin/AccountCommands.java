package dev.countersign.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.cli.terminal.Rows;
import dev.countersign.client.Operator;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.net.URI;
import java.util.OptionalLong;
import java.util.concurrent.atomic.LongAdder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Manage a CP's accounts, as its operator.",
      "The operator's secret comes from COUNTERSIGN_CP_OPERATOR."
    },
    synopsisSubcommandLabel = "COMMAND")
public final class AccountCommands extends Action {
  private static final String USER = "The CP user.";

  private record CpUser(String account, String user) {
    static CpUser parse(String text) {
      String[] parts = text.split(":", 2);
      if (parts.length != 2) {
        throw Failure.usage("a CP user is written ACCOUNT:USER");
      }
      return new CpUser(parts[0], parts[1]);
    }
  }

  public AccountCommands(Invocation invocation) {
    super(invocation);
  }

  @Command(description = "List the accounts.")
  void ls() throws IOException {
    Rows rows = new Rows(output);
    operator()
        .accounts(
            account -> {
              JsonNode quota = account.path("quota_bytes");
              String limit = quota.isNumber() ? "  quota " + Printable.size(quota.asLong()) : "";
              rows.add(account, account.path("name").asText() + limit);
            });
    rows.end();
  }

  @Command(description = "Make an account, or change its quota.")
  void set(
      @Parameters(paramLabel = "ACCOUNT", description = "The account's name.") String account,
      @Option(
              names = "--quota",
              required = true,
              paramLabel = "SIZE",
              description = "Such as 10GiB, or none.")
          String size)
      throws IOException {
    OptionalLong quota = Quota.parse(size);
    operator().putAccount(account, quota);
    ObjectNode json = Json.object().put("name", account);
    quota.ifPresent(bytes -> json.put("quota_bytes", bytes));
    output.done(
        json,
        account
            + " has "
            + (quota.isPresent() ? "a quota of " + Printable.size(quota.getAsLong()) : "no quota")
            + ".");
  }

  @Command(description = "List an account's CP users, with what was counted for each.")
  void users(
      @Parameters(paramLabel = "ACCOUNT", description = "The account's name.") String account)
      throws IOException {
    Rows rows = new Rows(output);
    operator()
        .users(
            account,
            user ->
                rows.add(
                    user,
                    "%-20s  %-6s  %s, %s in, %s out"
                        .formatted(
                            user.path("name").asText(),
                            user.path("owner").asBoolean() ? "owner" : "billed",
                            Printable.count(user.path("requests").asLong(), "request"),
                            Printable.size(user.path("bytes_in").asLong()),
                            Printable.size(user.path("bytes_out").asLong()))));
    rows.end();
  }

  @Command(
      name = "set-user",
      description = {
        "Add or replace a CP user. The first one makes the account.",
        "Its key comes from COUNTERSIGN_NEW_PASSWORD, a prompt or standard input."
      })
  void setUser(
      @Parameters(paramLabel = "ACCOUNT:USER", description = USER) String name,
      @Option(
              names = "--owner",
              description =
                  "Let it do everything in the account. Otherwise it exists to be billed.")
          boolean owner)
      throws IOException {
    CpUser user = CpUser.parse(name);
    Operator operator = operator();
    String key = invocation.passwords().askNew("Key for " + name);
    if (!key.matches("[!-~]([ -~]*[!-~])?")) {
      throw Failure.usage(
          "a key travels in an HTTP header: use printable ASCII, with no space at either end");
    }
    boolean created = operator.putUser(user.account(), user.user(), key, owner);
    output.done(
        Json.object().put("name", name).put("owner", owner).put("created", created),
        "%s %s, %s."
            .formatted(
                created ? "Added" : "Replaced", name, owner ? "an owner" : "who is no owner"));
  }

  @Command(name = "rm-user", description = "Delete a CP user.")
  void rmUser(@Parameters(paramLabel = "ACCOUNT:USER", description = USER) String name)
      throws IOException {
    CpUser user = CpUser.parse(name);
    operator().deleteUser(user.account(), user.user());
    output.done(Json.object().put("deleted", name), "Deleted " + name + ".");
  }

  @Command(
      description = "Check every stored object against its checksum, and list the damaged ones.")
  int scrub() throws IOException {
    Rows damaged = new Rows(output);
    LongAdder checked = new LongAdder();
    operator()
        .scrub(
            report -> {
              checked.add(report.path("checked").asLong());
              for (JsonNode object : report.path("damaged")) {
                damaged.add(object, describeDamage(object));
              }
            });
    damaged.end();
    output.note("Checked " + Printable.count(checked.sum(), "object") + ".");
    return (damaged.isEmpty() ? ExitCode.DONE : ExitCode.CORRUPT).number();
  }

  private static String describeDamage(JsonNode object) {
    String version =
        object.has("version") ? " (version " + object.path("version").asText() + ")" : "";
    return object.path("path").asText() + version + ": " + object.path("problem").asText();
  }

  private Operator operator() throws IOException {
    URI cp = invocation.services().cp();
    String secret = invocation.identities().operatorSecret(cp);
    return invocation.client(Actor.NOBODY).cp(cp).operator(secret);
  }
}
