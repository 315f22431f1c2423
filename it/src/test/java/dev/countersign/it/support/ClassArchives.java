package dev.countersign.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.stack.service.Service;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * The classes of each service, parsed and verified once for all of its starts (the JVM's class data
 * sharing). An archive costs about as much as it saves in ten starts, so they are made only with
 * {@code -Dcountersign.archives=true}, which the full suite sets.
 */
public final class ClassArchives implements BeforeAllCallback {
  private static final Map<Service, Path> ARCHIVES = new ConcurrentHashMap<>();
  private static final AtomicBoolean TRIED = new AtomicBoolean();

  /** The JVM's options for using the service's archive, if it has one. */
  public static List<String> options(Service service) {
    Path archive = ARCHIVES.get(service);
    return archive == null
        ? List.of()
        : List.of(
            "-XX:SharedArchiveFile=" + archive,
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote");
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    if (areWanted() && !TRIED.getAndSet(true)) {
      make();
    }
  }

  /** An archive builds on the JDK's own, which some JDKs lack. */
  private static boolean areWanted() {
    return Boolean.getBoolean("countersign.archives")
        && !Testbed.programs().isNative()
        && System.getProperty("java.vm.info", "").contains("sharing");
  }

  /** Runs the five messages and an upload, so that the archives hold what requests load too. */
  private static void make() {
    try (Cp cp = recording(Cp.create()).launch();
        Acp acp = recording(Acp.create()).start()) {
      Account account = cp.start().newAccount();
      AcpUser user = acp.newUser();
      Policy policy = acp.newPolicy(user.atLevel(1));
      String object = account.put("/c/o", "data");
      account.guard("/c", policy.allows("read", 1));
      cp.withTokens(cp.token(user, policy, "read", object)).get(object).then().statusCode(200);

      // The JVM writes the archive as it exits, which may take longer than stop() allows.
      List<ProcessHandle> processes =
          List.of(
              ProcessHandle.of(cp.pid()).orElseThrow(), ProcessHandle.of(acp.pid()).orElseThrow());
      processes.forEach(ProcessHandle::destroy);
      processes.forEach(process -> process.onExit().join());
    }
    for (Service service : Service.values()) {
      assertThat(file(service)).isNotEmptyFile();
      ARCHIVES.put(service, file(service));
    }
  }

  private static <S extends Server<S>> S recording(S server) {
    return server.withJvmOption("-XX:ArchiveClassesAtExit=" + file(server.folder.service()));
  }

  private static Path file(Service service) {
    return Testbed.get().folder.resolve(service.id() + ".jsa");
  }
}
