package dev.countersign.cp.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.service.check.Report;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;

/** Tries the local store's folder as an upload would use it. A CP may be running on it. */
final class DataDirCheck {
  private static final String SUBJECT = "local store";
  private static final byte[] CONTENT = "check".getBytes(UTF_8);

  private DataDirCheck() {}

  static void run(Path folder, Report report) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing)) {
      existing = requireNonNull(existing.getParent());
    }
    if (!Files.isDirectory(existing)) {
      report.fail(SUBJECT, existing + " is no folder", CpSettings.DATA_DIR);
      return;
    }
    try {
      writeAndRead(existing);
      report.ok(
          SUBJECT,
          "%s %s, with %,d MiB free"
              .formatted(
                  folder,
                  Files.exists(folder) ? "takes a file and gives it back" : "can be made",
                  Files.getFileStore(existing).getUsableSpace() >> 20));
    } catch (AccessDeniedException e) {
      report.fail(SUBJECT, "this user may not write to " + existing, CpSettings.DATA_DIR);
    } catch (IOException e) {
      report.fail(SUBJECT, e, CpSettings.DATA_DIR);
    }
  }

  private static void writeAndRead(Path folder) throws IOException {
    Path draft = Files.createTempFile(folder, "countersign-check-", "");
    Path done = draft.resolveSibling(draft.getFileName() + "-done");
    try {
      Files.write(draft, CONTENT, WRITE, SYNC);
      Files.move(draft, done, StandardCopyOption.ATOMIC_MOVE);
      if (!Arrays.equals(Files.readAllBytes(done), CONTENT)) {
        throw new IOException("a file came back changed");
      }
    } finally {
      Files.deleteIfExists(draft);
      Files.deleteIfExists(done);
    }
  }
}
