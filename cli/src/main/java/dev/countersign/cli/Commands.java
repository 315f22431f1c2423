package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.countersign.cli.admin.AccountCommands;
import dev.countersign.cli.admin.AuditCommand;
import dev.countersign.cli.admin.InviteCommand;
import dev.countersign.cli.admin.KeyCommands;
import dev.countersign.cli.admin.Keygen;
import dev.countersign.cli.admin.PasskeyCommands;
import dev.countersign.cli.admin.PolicyCommands;
import dev.countersign.cli.admin.ScimKeyCommands;
import dev.countersign.cli.admin.TotpCommands;
import dev.countersign.cli.admin.UserCommands;
import dev.countersign.cli.check.CheckCommand;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Options;
import dev.countersign.cli.guard.GuardCommands;
import dev.countersign.cli.guard.Refresh;
import dev.countersign.cli.login.Login;
import dev.countersign.cli.login.Logout;
import dev.countersign.cli.login.PinCommands;
import dev.countersign.cli.login.WhoAmI;
import dev.countersign.cli.migrate.MigrateCommand;
import dev.countersign.cli.proxy.ProxyCommand;
import dev.countersign.cli.storage.AccessKeyCommands;
import dev.countersign.cli.storage.Get;
import dev.countersign.cli.storage.Ls;
import dev.countersign.cli.storage.Mkdir;
import dev.countersign.cli.storage.Put;
import dev.countersign.cli.storage.Relocate;
import dev.countersign.cli.storage.RequestCommand;
import dev.countersign.cli.storage.Restore;
import dev.countersign.cli.storage.Rm;
import dev.countersign.cli.storage.S3Credentials;
import dev.countersign.cli.storage.TokenCommand;
import dev.countersign.cli.storage.VersionCommands;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The table of commands. */
@Command(
    name = "countersign",
    versionProvider = Commands.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    description = {
      "Storage whose access is decided by the organisation that owns the data.",
      "",
      "To run a local ACP and CP with sample data: ./countersign up --demo",
      "",
      "A remote name is a URL, https://HOST/v1/ACCOUNT/CONTAINER/NAME, or else",
      "ACCOUNT/CONTAINER/NAME at the default CP.",
      ""
    },
    footerHeading = "%nExit codes:%n",
    footer = {
      "  0 done, 1 local failure, 2 bad input, 3 not signed in, 4 denied, 5 not found,",
      "  6 conflict, 7 service unavailable, 8 service not trusted, 9 damaged content"
    })
final class Commands {
  @Mixin final Options options;

  @CommandLine.Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Print the version.")
  boolean version;

  private Commands(Options options) {
    this.options = options;
  }

  static CommandLine tree(Invocation invocation, Options options, String[] args) {
    Map<String, Function<Invocation, Object>> table = new LinkedHashMap<>();
    table.put("login", Login::new);
    table.put("logout", Logout::new);
    table.put("whoami", WhoAmI::new);
    table.put("ls", Ls::new);
    table.put("get", Get::new);
    table.put("put", Put::new);
    table.put("cp", Relocate.Copy::new);
    table.put("mv", Relocate.Move::new);
    table.put("rm", Rm::new);
    table.put("mkdir", Mkdir::new);
    table.put("versions", VersionCommands::new);
    table.put("restore", Restore::new);
    table.put("migrate", MigrateCommand::new);
    table.put("token", TokenCommand::new);
    table.put("s3-credentials", S3Credentials::new);
    table.put("access-key", AccessKeyCommands::new);
    table.put("request", RequestCommand::new);
    table.put("proxy", ProxyCommand::new);
    table.put("guard", GuardCommands::new);
    table.put("policy", PolicyCommands::new);
    table.put("user", UserCommands::new);
    table.put("invite", InviteCommand::new);
    table.put("passkey", PasskeyCommands::new);
    table.put("key", KeyCommands::new);
    table.put("totp", TotpCommands::new);
    table.put("scim-key", ScimKeyCommands::new);
    table.put("audit", AuditCommand::new);
    table.put("account", AccountCommands::new);
    table.put("pin", PinCommands::new);
    table.put("keygen", Keygen::new);
    table.put("check", CheckCommand::new);
    // Reading every command's annotations would slow the start of the one that was asked for.
    List<String> words = List.of(args);
    CommandLine root = new CommandLine(new Commands(options));
    table.put("completion", any -> new Completion());
    table.forEach(
        (name, make) -> {
          Object command = make.apply(invocation);
          root.addSubcommand(
              name,
              words.contains(name) || words.contains("completion") ? command : heading(command));
        });
    if (words.contains("guard") || words.contains("completion")) {
      requireNonNull(root.getSubcommands().get("guard")).addSubcommand(new Refresh(invocation));
    }
    putOwnOptionsFirst(root);
    return root;
  }

  private static CommandSpec heading(Object command) {
    CommandSpec spec = CommandSpec.create();
    spec.usageMessage().description(command.getClass().getAnnotation(Command.class).description());
    return spec;
  }

  private static void putOwnOptionsFirst(CommandLine command) {
    command.getCommandSpec().usageMessage().sortOptions(false).abbreviateSynopsis(true);
    command.getSubcommands().values().forEach(Commands::putOwnOptionsFirst);
  }

  @Command(
      description = {
        "Print a completion script for bash and zsh.",
        "Load it with: source <(countersign completion)"
      })
  static final class Completion implements Runnable {
    @Spec CommandSpec spec;

    @Override
    public void run() {
      spec.commandLine()
          .getOut()
          .println(AutoComplete.bash("countersign", spec.root().commandLine()));
    }
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() throws IOException {
      try (InputStream version = Commands.class.getResourceAsStream("version.txt")) {
        return new String[] {"countersign " + new String(version.readAllBytes(), UTF_8).strip()};
      }
    }
  }
}
