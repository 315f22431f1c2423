package dev.countersign.it.names;

import dev.countersign.it.support.Backend;
import dev.countersign.it.support.DavServer;
import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.Needs;
import dev.countersign.stack.host.Programs;
import java.util.List;

/** WebDAV shares that ignore case, as OneDrive does behind {@code rclone serve webdav}. */
final class Shares {
  private Shares() {}

  /** A server that itself finds a file under any case. */
  static DavShare caseBlind(String... moreFlags) {
    List<String> flags = Programs.concat(List.of("--vfs-case-insensitive"), List.of(moreFlags));
    return new DavShare(DavServer.rclone(flags.toArray(String[]::new)));
  }

  /** An rclone that looks names up in a cache of its own, which tells cases apart. */
  static DavShare cachingBefore(DavShare remote, String program) {
    Backend inner = remote.backend();
    String address =
        inner.url().replace("webdav:http://", "http://" + inner.user() + ":" + inner.key() + "@");
    return new DavShare(
        site ->
            DavServer.rcloneOn(
                Needs.program(program),
                ":webdav,url='" + address + "':",
                site,
                "--dir-cache-time=5m",
                "--low-level-retries=1"));
  }
}
