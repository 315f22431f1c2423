package dev.countersign.service.settings;

import io.quarkus.runtime.Quarkus;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Starts a service, but only once all of its settings are known to be good. */
public final class Launcher {
  /** EX_CONFIG of sysexits.h. */
  private static final int BAD_SETTINGS = 78;

  private Launcher() {}

  /** {@code ownSettings} reads the service's own settings, and throws if one is wrong. */
  public static void run(int defaultPort, Consumer<Environment> ownSettings) {
    Environment env = Environment.ofProcess();
    try {
      ownSettings.accept(env);
      // Quarkus would expand a ${...} inside a password.
      readSharedSettings(env, defaultPort)
          .forEach((name, value) -> System.setProperty(name, value.replace("$", "\\$")));
    } catch (SettingException e) {
      refuse(e);
    }
    // No error: an older or a newer version may share this environment.
    env.unread()
        .forEach(
            name ->
                System.err.println("Warning: " + name + " has no effect here; is it misspelt?"));
    // Quarkus would refuse, with no word of why, a name that Swift takes, such as "100%".
    System.setProperty("vertx.disableURIValidation", "true");
    System.getProperties().putIfAbsent("vertx.cacheDirBase", ownCacheFolder());
    Quarkus.run(null, Launcher::exit);
  }

  /** Reads the settings that both services have, and returns Quarkus's properties for them. */
  public static Map<String, String> readSharedSettings(Environment env, int defaultPort) {
    TrustedProxies.read(env);
    return ServerSettings.quarkusProperties(env, defaultPort);
  }

  /** Quarkus's default folder is one for all users, and its first maker shuts out the others. */
  private static String ownCacheFolder() {
    return Path.of(System.getProperty("java.io.tmpdir"), "countersign-cache-" + UUID.randomUUID())
        .toString();
  }

  /** Ends the process. A start-up observer may call this when only the database shows the fault. */
  public static void refuse(SettingException fault) {
    System.err.println("Cannot start: " + fault.getMessage());
    // System.exit would run Quarkus's shutdown hook, which waits for the start-up to finish.
    Runtime.getRuntime().halt(BAD_SETTINGS);
  }

  private static void exit(int code, @Nullable Throwable failure) {
    if (failure != null) {
      StartFailures.explain(failure).ifPresent(Launcher::refuse);
      failure.printStackTrace(System.err);
    }
    System.exit(code);
  }
}
