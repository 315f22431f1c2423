package dev.countersign.it.support;

import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.Programs;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** {@code rclone serve webdav} on a folder of its own. */
public final class DavShare {
  private final Path folder;
  private final Backend backend;
  private final Launch launch;
  private final int port = Ports.free();
  private Child process;

  public DavShare(String... moreFlags) {
    String name = Testbed.unique("share");
    folder = Testbed.unchecked(() -> Files.createDirectory(Testbed.get().folder.resolve(name)));
    backend =
        new Backend(
            "webdav:http://" + Ports.HOST + ":" + port + "/dav", "cp", Testbed.unique("key"));
    List<String> command =
        Programs.concat(
            List.of(
                Needs.program("rclone"),
                "serve",
                "webdav",
                folder.toString(),
                "--addr",
                Ports.HOST + ":" + port,
                "--baseurl",
                "/dav",
                "--dir-cache-time",
                "0s",
                "--config",
                "/dev/null"),
            List.of(moreFlags));
    launch =
        new Launch(
            name,
            command,
            Map.of("RCLONE_USER", backend.user(), "RCLONE_PASS", backend.key()),
            StopSignal.TERM);
    start();
  }

  public void restart() {
    stop();
    start();
  }

  private void start() {
    process = Testbed.start(launch);
    process.awaitReady(() -> Ports.obstacle(port).isPresent());
  }

  public Path folder() {
    return folder;
  }

  public Backend backend() {
    return backend;
  }

  public void stop() {
    process.stop();
  }
}
