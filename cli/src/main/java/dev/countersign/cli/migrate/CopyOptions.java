package dev.countersign.cli.migrate;

import picocli.CommandLine.Option;

/** How objects are copied, from whichever source. */
final class CopyOptions {
  static final String CURRENT_ONLY = "--current-only";

  @Option(
      names = {"-n", "--dry-run"},
      description = "Report what would be copied, and change nothing.")
  boolean dryRun;

  @Option(
      names = CURRENT_ONLY,
      description = "Leave old versions behind, and do not turn on versioning or object lock.")
  boolean currentOnly;

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Copy this many objects at a time (8).")
  int jobs = 8;
}
