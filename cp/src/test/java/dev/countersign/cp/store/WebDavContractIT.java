package dev.countersign.cp.store;

import dev.countersign.cp.store.routed.StoreTestbed;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.host.Programs;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** The WebDAV store, over a folder that rclone serves. */
class WebDavContractIT extends BackendContract {
  WebDavContractIT(StoreTestbed testbed) {
    super(testbed);
  }

  @Override
  Store open() throws IOException {
    Path rclone = needed(Programs.find("rclone"), "the program rclone is not installed");
    int port = Ports.free();
    String address = Ports.HOST + ":" + port;
    String key = UUID.randomUUID().toString();
    List<String> command =
        List.of(
            rclone.toString(),
            "serve",
            "webdav",
            PrivateFiles.folder(testbed.folder.resolve("share")).toString(),
            "--addr=" + address,
            "--cache-dir=" + testbed.folder.resolve("rclone"),
            "--config=/dev/null");
    Map<String, String> user = Map.of("RCLONE_USER", "cp", "RCLONE_PASS", key);
    testbed
        .supervisor
        .start(new Launch("rclone", command, user, StopSignal.TERM))
        .awaitReady(() -> Ports.obstacle(port).isPresent());
    return openBackend("webdav:http://" + address, "cp", key);
  }

  @Override
  Set<Limit> limits() {
    return Set.of(Limit.NAMES_FORM_A_TREE, Limit.LISTS_NO_TOTALS);
  }
}
