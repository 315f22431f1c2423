package dev.countersign.cli.context;

import dev.countersign.cli.config.SignIn;
import dev.countersign.cli.config.SignIns;
import dev.countersign.cli.context.Options.As;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Passwords;
import dev.countersign.cli.terminal.Shell;
import dev.countersign.client.Credentials;
import java.io.IOException;
import java.net.URI;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides whom a command acts as. A secret in the environment goes only to the service that its
 * companion variable names, and a consumer never falls back on the owner's credentials.
 */
public final class Identities {
  private static final String ADMIN = "COUNTERSIGN_ACP_ADMIN";
  private static final String TOKEN_FILE = "COUNTERSIGN_TOKEN_FILE";
  private static final String OPERATOR = "COUNTERSIGN_CP_OPERATOR";

  private final Shell shell;
  private final Options options;
  private final Services services;
  private final SignIns signIns;

  Identities(Shell shell, Options options, Services services, SignIns signIns) {
    this.shell = shell;
    this.options = options;
    this.services = services;
    this.signIns = signIns;
  }

  /** For data: the consumer, if anyone is signed in to an ACP or billed, and else the owner. */
  public Actor forStorage(URI cp) throws IOException {
    if (chosen() == As.OWNER) {
      return Actor.atCp(requireOwner(cp));
    }
    Actor consumer = new Actor(consumers(), signIns.at(cp, SignIn.Kind.BILLED).map(Person::of));
    return consumer.equals(Actor.NOBODY) ? new Actor(List.of(), owner(cp)) : consumer;
  }

  /** The users of ACPs, with no regard to any CP. */
  public Actor consumer() throws IOException {
    return new Actor(consumers(), Optional.empty());
  }

  public Optional<Person> owner(URI cp) throws IOException {
    if (chosen() == As.CONSUMER) {
      return Optional.empty();
    }
    return signIns
        .at(cp, SignIn.Kind.OWNER)
        .map(Person::of)
        .or(
            () ->
                secretFor(cp, "ST_AUTH", "ST_KEY")
                    .map(key -> Person.of(cp, required("ST_USER"), key, "ST_USER")));
  }

  public Person requireOwner(URI cp) throws IOException {
    return owner(cp)
        .orElseThrow(
            () ->
                missing(
                    "an owner at " + cp,
                    "run 'countersign login --cp-user ACCOUNT:USER', or set ST_AUTH, ST_USER and ST_KEY"));
  }

  /** For policies and users: the signed-in user if it has one of the roles, and else the admin. */
  public Optional<Person> manager(URI acp, Set<String> roles) throws IOException {
    Optional<Person> user = acpUser(acp);
    boolean lacksRole =
        signIns
            .at(acp, SignIn.Kind.ACP)
            .filter(saved -> user.equals(Optional.of(Person.of(saved))))
            .filter(saved -> Collections.disjoint(saved.roles(), roles))
            .isPresent();
    return user.isEmpty() || lacksRole || chosen() == As.OWNER ? admin(acp).or(() -> user) : user;
  }

  public Optional<Person> acpUser(URI acp) throws IOException {
    return consumers().stream().filter(user -> user.service().equals(acp)).findAny();
  }

  public Person requireAcpUser(URI acp) throws IOException {
    return acpUser(acp)
        .orElseThrow(
            () ->
                new Failure(
                    ExitCode.NOT_SIGNED_IN, "sign in first: countersign login --user NAME"));
  }

  public String operatorSecret(URI cp) {
    return secretFor(cp, "COUNTERSIGN_CP", OPERATOR)
        .filter(secret -> chosen() != As.CONSUMER)
        .orElseThrow(
            () ->
                missing(
                    "the operator of " + cp,
                    "set " + OPERATOR + ", and COUNTERSIGN_CP to that URL"));
  }

  /** The password in the environment, unless it is set up for another user or another ACP. */
  public Optional<String> passwordFor(URI acp, String user) {
    boolean meant =
        services.variable("COUNTERSIGN_ACP").orElse(acp).equals(acp)
            && shell.variable("COUNTERSIGN_USER").orElse(user).equals(user);
    return shell.variable(Passwords.VARIABLE).filter(password -> meant);
  }

  public Optional<String> keyFor(URI cp, String user) {
    return secretFor(cp, "ST_AUTH", "ST_KEY")
        .filter(key -> shell.variable("ST_USER").equals(Optional.of(user)));
  }

  Failure missing(String who, String remedy) {
    String how = chosen() == As.CONSUMER ? ", but acts only as a consumer" : ": " + remedy;
    return new Failure(ExitCode.NOT_SIGNED_IN, "this command needs " + who + how);
  }

  private List<Person> consumers() throws IOException {
    Map<URI, Person> users = new LinkedHashMap<>();
    signIns.all().stream()
        .filter(saved -> saved.kind() == SignIn.Kind.ACP)
        .forEach(saved -> users.put(saved.service(), Person.of(saved)));
    Optional<String> name = shell.variable("COUNTERSIGN_USER");
    if (name.isPresent()) {
      URI acp = Services.origin("COUNTERSIGN_ACP", required("COUNTERSIGN_ACP"));
      boolean signedIn = users.containsKey(acp) && users.get(acp).name().equals(name.get());
      if (!signedIn || shell.variable(Passwords.VARIABLE).isPresent()) {
        users.put(
            acp, Person.of(acp, name.get(), required(Passwords.VARIABLE), "COUNTERSIGN_USER"));
      }
    }
    Optional<String> tokenFile = shell.variable(TOKEN_FILE);
    if (tokenFile.isPresent()) {
      URI acp = Services.origin("COUNTERSIGN_ACP", required("COUNTERSIGN_ACP"));
      users.put(
          acp,
          new Person(
              acp,
              "the token's holder",
              new Credentials.TokenFile(shell.path(tokenFile.get())),
              TOKEN_FILE));
    }
    return List.copyOf(users.values());
  }

  private Optional<Person> admin(URI acp) {
    return secretFor(acp, "COUNTERSIGN_ACP", ADMIN)
        .filter(pair -> chosen() != As.CONSUMER)
        .map(
            pair -> {
              String[] parts = pair.split(":", 2);
              if (parts.length != 2) {
                throw Failure.usage(ADMIN + " must have the form NAME:PASSWORD");
              }
              return Person.of(acp, parts[0], parts[1], ADMIN);
            });
  }

  private Optional<String> secretFor(URI service, String urlVariable, String secretVariable) {
    return shell
        .variable(secretVariable)
        .filter(secret -> services.variable(urlVariable).equals(Optional.of(service)));
  }

  private String required(String variable) {
    return shell
        .variable(variable)
        .orElseThrow(() -> Failure.usage("the credentials in the environment lack " + variable));
  }

  private @Nullable As chosen() {
    if (options.as != null) {
      return options.as;
    }
    return switch (shell.variable("COUNTERSIGN_AS").orElse("")) {
      case "" -> null;
      case "consumer" -> As.CONSUMER;
      case "owner" -> As.OWNER;
      default -> throw Failure.usage("COUNTERSIGN_AS must be consumer or owner");
    };
  }
}
