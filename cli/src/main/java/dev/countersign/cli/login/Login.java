package dev.countersign.cli.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cli.config.SignIn;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.document.Documents;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Acp;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Credentials.Password;
import dev.countersign.client.Credentials.Session;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Sign in to an ACP, or as a CP user.",
      "Once you are signed in to an ACP, commands on data act as that consumer, also while the owner's ST_* variables are set. Only the session is saved.",
      "The password comes from COUNTERSIGN_PASSWORD (a CP user's key from ST_KEY), a prompt or standard input."
    })
public final class Login extends Task {
  private static final int MAX_TOKEN_BYTES = 30_000;

  @Option(
      names = {"-u", "--user"},
      paramLabel = "NAME",
      description = "Sign in to the ACP under this name.")
  @Nullable String user;

  @Option(
      names = "--cp-user",
      paramLabel = "ACCOUNT:USER",
      description = "Sign in to the CP instead, as an owner.")
  @Nullable String cpUser;

  @Option(
      names = "--billed",
      description =
          "With --cp-user: send its session beside a consumer's tokens. The CP then knows who you are.")
  boolean billed;

  @Option(names = "--password-stdin", description = "Ignore any password in the environment.")
  boolean passwordStdin;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description =
          "Sign in to the ACP with the OpenID Connect token in this file, or - for standard input.")
  @Nullable String tokenFile;

  @Option(
      names = "--browser",
      description = "Sign in to the ACP in a browser, as with an identity provider.")
  boolean browser;

  public Login(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    SignIn signIn;
    if (browser && user == null && cpUser == null && tokenFile == null) {
      URI acp = invocation.services().acp();
      signIn = described(invocation, acp, new BrowserLogin(invocation).at(acp));
    } else if (tokenFile != null && user == null && cpUser == null) {
      URI acp = invocation.services().acp();
      String token =
          new String(Documents.bytes(invocation.shell(), tokenFile, MAX_TOKEN_BYTES), UTF_8)
              .strip();
      signIn =
          described(
              invocation, acp, invocation.client(Actor.NOBODY).acp(acp).signInWithToken(token));
    } else if (user != null && cpUser == null && !billed) {
      signIn = atAcp(invocation, invocation.services().acp(), acpPassword(user));
    } else if (cpUser != null && user == null) {
      signIn = atCp(cpUser);
    } else {
      throw Failure.usage(
          "give --user NAME, --browser, --token-file FILE, or --cp-user ACCOUNT:USER and perhaps --billed");
    }
    invocation.signIns().save(signIn);
    Instant expires = signIn.session().expires().truncatedTo(ChronoUnit.SECONDS);
    output.done(
        Json.object()
            .put("user", signIn.user())
            .put("service", signIn.service().toString())
            .put("expires", expires.toString()),
        "Signed in to %s as %s, until %s.".formatted(signIn.service(), signIn.user(), expires));
    WhoAmI.noteActor(invocation);
  }

  /** Signs in, and learns the user's roles. The caller saves the result. */
  public static SignIn atAcp(Invocation invocation, URI url, Password password) throws IOException {
    Acp acp = invocation.client(Actor.NOBODY).acp(url);
    try {
      return described(invocation, url, acp.signIn(password));
    } catch (CountersignException e) {
      if (!String.valueOf(e.getMessage()).contains(Wire.OTP_HEADER)) {
        throw e;
      }
      return described(
          invocation, url, acp.signIn(password, invocation.passwords().ask("One-time code")));
    }
  }

  private static SignIn described(Invocation invocation, URI url, Session session)
      throws IOException {
    Acp acp = invocation.builder(Actor.NOBODY).acpUser(url, session).build().acp(url);
    JsonInput self = JsonInput.of(acp.self());
    return new SignIn(
        SignIn.Kind.ACP,
        url,
        self.required("user").text(MAX_TOKEN_BYTES),
        session,
        SignIn.rolesIn(self));
  }

  private Password acpPassword(String name) throws IOException {
    URI acp = invocation.services().acp();
    return secret(
        name,
        invocation.identities().passwordFor(acp, name),
        "Password for " + name + " at " + acp);
  }

  private SignIn atCp(String name) throws IOException {
    URI cp = invocation.services().cp();
    Password key =
        secret(name, invocation.identities().keyFor(cp, name), "Key for " + name + " at " + cp);
    Session session = invocation.client(Actor.NOBODY).cp(cp).signIn(key);
    return new SignIn(
        billed ? SignIn.Kind.BILLED : SignIn.Kind.OWNER, cp, name, session, List.of());
  }

  private Password secret(String name, Optional<String> fromEnvironment, String prompt)
      throws IOException {
    boolean known = fromEnvironment.isPresent() && !passwordStdin;
    return new Password(name, known ? fromEnvironment.get() : invocation.passwords().ask(prompt));
  }
}
