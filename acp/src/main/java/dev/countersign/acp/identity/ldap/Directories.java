package dev.countersign.acp.identity.ldap;

import static java.util.Objects.requireNonNull;

import com.unboundid.ldap.sdk.LDAPException;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.external.Upstream;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.password.SignInThrottle;
import dev.countersign.service.problem.Problem;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.text.Normalizer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jboss.logging.Logger;

/** The configured directories. Each has workers of its own, so one that hangs holds up no other. */
@Startup
@Singleton
public class Directories {
  private static final Logger LOG = Logger.getLogger(Directories.class);
  private static final int MAX_WAITING = 32;

  private record Source(DirectorySettings settings, Directory directory, Workers workers) {}

  private interface Question {
    Optional<Upstream> ask(Directory directory) throws LDAPException;
  }

  private final Map<String, Source> sources = new HashMap<>();
  private final SignInThrottle throttle = new SignInThrottle(System::nanoTime);

  Directories(AcpSettings settings) {
    settings
        .directories()
        .forEach(
            each ->
                sources.put(
                    each.source(),
                    new Source(
                        each,
                        new Directory(each),
                        new Workers("directory", DirectoryPool.SIZE, MAX_WAITING))));
  }

  /** How long what this user's directory said may be believed. Empty if it has none. */
  public Optional<Duration> recheckInterval(String qualifiedName) {
    return sourceOf(qualifiedName).map(source -> source.settings().recheck());
  }

  /** Empty when the name or the password is wrong. */
  public Uni<Optional<Upstream>> signIn(
      String addressBucket, String qualifiedName, String password) {
    String counted =
        Normalizer.normalize(qualifiedName, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .replace(" ", "");
    return onWorker(
        qualifiedName,
        source -> {
          AtomicReference<Optional<Upstream>> found = new AtomicReference<>(Optional.empty());
          throttle.attempt(
              addressBucket,
              counted,
              () ->
                  found
                      .updateAndGet(
                          none ->
                              ask(
                                  source,
                                  directory ->
                                      directory.signIn(Names.ownPart(qualifiedName), password)))
                      .isPresent());
          return requireNonNull(found.get());
        });
  }

  public Uni<Optional<Upstream>> find(String qualifiedName) {
    return onWorker(
        qualifiedName,
        source -> ask(source, directory -> directory.find(Names.ownPart(qualifiedName))));
  }

  private Uni<Optional<Upstream>> onWorker(
      String qualifiedName, Function<Source, Optional<Upstream>> work) {
    return sourceOf(qualifiedName)
        .map(source -> source.workers().call(() -> work.apply(source)))
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  private Optional<Source> sourceOf(String qualifiedName) {
    return Optional.ofNullable(sources.get(Names.sourceOf(qualifiedName)));
  }

  private static Optional<Upstream> ask(Source source, Question question) {
    try {
      return question.ask(source.directory());
    } catch (LDAPException e) {
      LOG.warnf("%s: %s: %s", source.settings().link().name(), e.getResultCode(), e.getMessage());
      throw Problem.unavailable(
          "the directory " + source.settings().source() + " is not available; try again");
    }
  }
}
