package dev.countersign.it.support;

import dev.countersign.stack.host.Ports;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Debian's nginx, in a folder of its own. */
public final class Nginx implements AutoCloseable {
  private final Child process;

  /** Starts it with this content of its {@code http} block, and waits for the port. */
  public Nginx(int port, String http) {
    process = Testbed.start(launch("", http));
    process.awaitReady(() -> Ports.isListening(port));
  }

  /** How to run it with these directives in its main context and in its {@code http} block. */
  static Launch launch(String main, String http) {
    return launch(Needs.program("/usr/sbin/nginx"), main, http);
  }

  static Launch launch(String program, String main, String http) {
    String name = Testbed.unique("nginx");
    Path folder = Testbed.get().folder.resolve(name);
    String temporary =
        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
            .map(kind -> "%s_temp_path %s;".formatted(kind, kind))
            .collect(Collectors.joining());
    // As root, its workers would otherwise run as a user who cannot enter the folder.
    String user = System.getProperty("user.name").equals("root") ? "user root;" : "";
    Path settings =
        Testbed.unchecked(
            () ->
                Files.writeString(
                    Files.createDirectories(folder).resolve("nginx.conf"),
                    "%s %s daemon off; pid pid; worker_processes auto; events {} http { access_log off; %s\n%s\n}"
                        .formatted(main, user, temporary, http)));
    return new Launch(
        name,
        List.of(program, "-p", folder.toString(), "-e", "stderr", "-c", settings.toString()),
        Map.of(),
        StopSignal.TERM);
  }

  public long pid() {
    return process.pid();
  }

  @Override
  public void close() {
    process.stop();
  }
}
