package dev.countersign.service.check;

import dev.countersign.service.settings.DatabaseSettings;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.Launcher;
import dev.countersign.service.settings.SettingException;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.function.Function;

/**
 * A service's {@code check [--user NAME]}. It runs without Quarkus, so it migrates nothing, opens
 * no port and starts no timer of the service.
 */
public final class CheckCommand {
  private static final int USAGE = 2;

  /** Tries what only this service's settings name. It runs on the main thread, and may block. */
  public interface OwnChecks<S> {
    void run(
        S settings,
        Vertx vertx,
        Optional<CheckedDatabase> database,
        Optional<String> user,
        Report report);
  }

  private CheckCommand() {}

  /** Any word counts, so that a mistyped {@code check} does not start the service. */
  public static boolean isAsked(String[] args) {
    return args.length > 0 && !args[0].startsWith("-");
  }

  /** Ends the process, with 0 only if nothing failed. */
  public static <S> void run(
      String[] args, int defaultPort, Function<Environment, S> reader, OwnChecks<S> ownChecks) {
    Optional<String> user = userIn(List.of(args));
    Report report = new Report(System.out);
    Environment env = Environment.ofProcess();
    try {
      S settings = reader.apply(env);
      Launcher.readSharedSettings(env, defaultPort);
      report.ok("settings", "all that are needed are set and well formed");
      env.unread().forEach(name -> report.warn(name, "has no effect here; is it misspelt?"));
      Vertx vertx = plainVertx();
      KeyChecks.run(env, report);
      new CertificateChecks(env, report).run(vertx);
      Optional<CheckedDatabase> database =
          new DatabaseChecks(new DatabaseSettings(env), report).run(vertx);
      ownChecks.run(settings, vertx, database, user, report);
    } catch (SettingException e) {
      report.fail("settings", e, e.setting());
    } catch (RuntimeException e) {
      report.fail("check", e, "the settings of the step after the last line above");
    }
    report.sumUp();
    System.exit(report.failures() == 0 ? 0 : 1);
  }

  private static Optional<String> userIn(List<String> args) {
    if (args.size() == 3 && args.subList(0, 2).equals(List.of("check", "--user"))) {
      return Optional.of(args.get(2));
    }
    if (!args.equals(List.of("check"))) {
      System.err.println("Give no argument to start the service, or: check [--user NAME]");
      System.exit(USAGE);
    }
    return Optional.empty();
  }

  /** Quarkus would give Mutiny its threads, and Vert.x a folder for cached files. */
  private static Vertx plainVertx() {
    Infrastructure.clearInterceptors();
    Infrastructure.setDefaultExecutor(Executors.newCachedThreadPool());
    return Vertx.vertx(
        new VertxOptions()
            .setEventLoopPoolSize(2)
            .setFileSystemOptions(
                new FileSystemOptions()
                    .setClassPathResolvingEnabled(false)
                    .setFileCachingEnabled(false)));
  }
}
