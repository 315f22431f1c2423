package dev.countersign.stack.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.countersign.stack.host.PrivateFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file for each running child, by which the next start finds what a crash left behind. */
final class ProcessRecords {
  private static final Pattern RECORD = Pattern.compile("(\\d{1,18}) (\\d{1,18}) (TERM|INT)\n");

  /** Start times are worked out from the boot time, which moves a little when the clock is set. */
  private static final long TOLERANCE_MILLIS = 2000;

  private final Path folder;

  ProcessRecords(Path folder) throws IOException {
    this.folder = PrivateFiles.folder(folder);
  }

  void add(Launch launch, ProcessHandle process) throws IOException {
    PrivateFiles.write(
        file(launch),
        process.pid() + " " + startMillis(process) + " " + launch.stopSignal() + "\n");
  }

  void remove(Launch launch) {
    try {
      Files.deleteIfExists(file(launch));
    } catch (IOException e) {
      // A stale record is harmless: it matches no process.
    }
  }

  /** Stops each recorded process, but not another that has since been given its id. */
  void stopLeftovers() throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.pid")) {
      for (Path file : files) {
        Matcher fields = RECORD.matcher(Files.readString(file, ISO_8859_1));
        if (fields.matches()) {
          long started = Long.parseLong(fields.group(2));
          ProcessHandle.of(Long.parseLong(fields.group(1)))
              .filter(process -> started > 0)
              .filter(process -> Math.abs(startMillis(process) - started) <= TOLERANCE_MILLIS)
              .ifPresent(StopSignal.valueOf(fields.group(3))::stop);
        }
        // A supervisor that still runs removes the record itself once its child has ended.
        Files.deleteIfExists(file);
      }
    }
  }

  private Path file(Launch launch) {
    return folder.resolve(launch.name() + ".pid");
  }

  private static long startMillis(ProcessHandle process) {
    return process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
  }
}
