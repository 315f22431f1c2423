package dev.countersign.it.support;

import dev.countersign.stack.host.Ports;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real WebDAV server on a folder of its own. */
public final class DavShare {
  private final DavServer.Site site;
  private final Launch launch;
  private Child process;

  /** Debian's {@code rclone serve webdav}. */
  public DavShare(String... moreFlags) {
    this(DavServer.rclone(moreFlags));
  }

  public DavShare(DavServer server) {
    String name = Testbed.unique("share");
    Path folder =
        Testbed.unchecked(() -> Files.createDirectory(Testbed.get().folder.resolve(name)));
    site = new DavServer.Site(name, folder, Ports.free(), "cp", Testbed.unique("key"));
    launch = server.launch(site);
    start();
  }

  public void restart() {
    stop();
    start();
  }

  private void start() {
    process = Testbed.start(launch);
    process.awaitReady(() -> Ports.isListening(site.port()));
  }

  public Path folder() {
    return site.folder();
  }

  public int port() {
    return site.port();
  }

  public Backend backend() {
    return new Backend("webdav:http://" + site.address() + "/dav", site.user(), site.key());
  }

  public void stop() {
    process.stop();
  }
}
