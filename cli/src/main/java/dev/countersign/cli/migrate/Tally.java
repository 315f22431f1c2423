package dev.countersign.cli.migrate;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.terminal.ExitCode;
import java.util.concurrent.atomic.LongAdder;

/** What a migration has done so far. Each version counts as an object. */
final class Tally {
  final LongAdder copied = new LongAdder();
  final LongAdder unchanged = new LongAdder();

  long bytes;
  long failed;
  ExitCode code = ExitCode.DONE;

  Batch.Summary add(Batch.Summary stage) {
    bytes += stage.bytes();
    failed += stage.failed() + stage.skipped();
    code = code == ExitCode.DONE ? stage.code() : code;
    return stage;
  }
}
