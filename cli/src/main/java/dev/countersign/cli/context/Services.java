package dev.countersign.cli.context;

import dev.countersign.cli.config.SignIn;
import dev.countersign.cli.config.SignIns;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Shell;
import dev.countersign.client.Location;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Urls;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the default CP and ACP, and what the user's names for things stand for. */
public final class Services {
  private static final Pattern HAS_SCHEME = Pattern.compile("^[A-Za-z][A-Za-z0-9+.-]*://");

  private final Shell shell;
  private final Options options;
  private final SignIns signIns;

  Services(Shell shell, Options options, SignIns signIns) {
    this.shell = shell;
    this.options = options;
    this.signIns = signIns;
  }

  public URI cp() throws IOException {
    return defaultCp().orElseThrow(() -> Failure.usage("name the CP with --cp or COUNTERSIGN_CP"));
  }

  public URI acp() throws IOException {
    return defaultAcp()
        .orElseThrow(() -> Failure.usage("name the ACP with --acp or COUNTERSIGN_ACP"));
  }

  public Optional<URI> defaultCp() throws IOException {
    Optional<URI> given =
        option("--cp", options.cp)
            .or(() -> variable("COUNTERSIGN_CP"))
            .or(() -> variable("ST_AUTH"));
    return given.isPresent() ? given : onlySignIn(kind -> kind != SignIn.Kind.ACP);
  }

  public Optional<URI> defaultAcp() throws IOException {
    Optional<URI> given = option("--acp", options.acp).or(() -> variable("COUNTERSIGN_ACP"));
    return given.isPresent() ? given : onlySignIn(kind -> kind == SignIn.Kind.ACP);
  }

  /** The services that {@code --cp} and {@code --acp} name. */
  public List<URI> named() {
    return Stream.of(option("--cp", options.cp), option("--acp", options.acp))
        .flatMap(Optional::stream)
        .toList();
  }

  public Optional<URI> namedAcp() {
    return option("--acp", options.acp);
  }

  /** A URL is decoded once. The short form is taken letter for letter. */
  public Location location(String name) throws IOException {
    return HAS_SCHEME.matcher(name).find() ? Location.parse(name) : Location.of(cp(), name);
  }

  /** A policy's URI, or its id at the default ACP. */
  public URI policy(String name) throws IOException {
    return URI.create(
        Urls.checkPolicy(HAS_SCHEME.matcher(name).find() ? name : acp() + "/policies/" + name));
  }

  /** The origin of the URL in a variable, such as the one that says whom a secret is for. */
  public Optional<URI> variable(String name) {
    return shell.variable(name).map(url -> origin(name, url));
  }

  public static URI origin(String what, String url) {
    try {
      return URI.create(Urls.parseOrigin(url.replaceFirst("^([^/]*//[^/]*)/.*", "$1")));
    } catch (InvalidInputException e) {
      throw Failure.usage(what + ": " + e.getMessage());
    }
  }

  private static Optional<URI> option(String name, @Nullable String url) {
    return Optional.ofNullable(url).map(given -> origin(name, given));
  }

  private Optional<URI> onlySignIn(Predicate<SignIn.Kind> wanted) throws IOException {
    List<SignIn> found = signIns.all().stream().filter(one -> wanted.test(one.kind())).toList();
    return found.size() == 1 ? Optional.of(found.get(0).service()) : Optional.empty();
  }
}
