package dev.countersign.it.names;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.stack.host.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code check} says of each store. */
@FullSuite
class StoreCheckIT {
  @TempDir Path folder;

  @Test
  void eachStoreIsTriedAndNothingIsLeftBehind() {
    DavShare remote = Shares.caseBlind();
    Finished check =
        Cp.create()
            .with("COUNTERSIGN_DATA_DIR", folder.resolve("data"))
            .with(Backend.swift().settings("SWIFT", "swift"))
            .with(Backend.minio().settings("MINIO", "minio"))
            .with(Backend.seaweedfs().settings("WEED", "weed"))
            .with(Shares.cachingBefore(remote, "rclone").backend().settings("DAV", "dav"))
            .check();

    assertThat(check.code()).as(check.out()).isZero();
    for (String account : new String[] {"swift", "minio", "weed", "dav"}) {
      assertThat(check.out())
          .contains(
              "ok    store of " + account + ": writes, reads and lists",
              "ok    store of " + account + ": refuses a conditional write");
    }
    assertThat(check.out())
        .contains(
            "ok    local store: ",
            "swift: names: the store keeps every name apart",
            "minio: names: the store joins slashes",
            "weed: names: the store joins slashes, takes a backslash for a slash",
            "dav: names: the store ignores case",
            "minio: versioning works, and object lock works",
            "weed: versioning is refused, because the store leaves versions out");
    assertThat(folder).isEmptyDirectory();
    assertThat(remote.folder()).isEmptyDirectory();
  }

  @Test
  void eachFailureNamesItsSetting() throws IOException {
    Backend minio = Backend.minio();
    Backend readOnly = NamedStores.readOnly().backend();
    Finished check =
        Cp.create()
            .with("COUNTERSIGN_DATA_DIR", Files.createFile(folder.resolve("file")))
            .with(new Backend(minio.url(), minio.user(), "wrong-key").settings("KEY", "key"))
            .with(
                new Backend("webdav:http://127.0.0.1:" + Ports.free(), "", "")
                    .settings("OFF", "off"))
            .with(minio.settings("RASH", "rash"))
            .with("COUNTERSIGN_STORE_RASH_NAMES", "exact")
            .with(readOnly.settings("READ", "read"))
            .with(readOnly.settings("MEANT", "meant"))
            .with("COUNTERSIGN_STORE_MEANT_NAMES", "unknown")
            .check();

    assertThat(check.code()).isEqualTo(1);
    assertThat(check.out())
        .containsPattern("FAIL  local store: .* is no folder; check COUNTERSIGN_DATA_DIR")
        .containsPattern("FAIL  store of key: .*COUNTERSIGN_STORE_KEY_URL, _USER and _KEY")
        .containsPattern("FAIL  store of off: .*COUNTERSIGN_STORE_OFF_URL")
        .containsPattern("FAIL  store of rash: guards would not hold.*COUNTERSIGN_STORE_RASH_NAMES")
        .containsPattern("FAIL  store of read, writing: .*COUNTERSIGN_STORE_READ_NAMES")
        .contains("warn  store of meant: takes no writes", "5 checks failed.")
        .doesNotContain("wrong-key");
  }
}
