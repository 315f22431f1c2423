package dev.countersign.cli.storage;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.client.Entry;
import dev.countersign.client.Location;
import dev.countersign.client.Storage;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import picocli.CommandLine.Option;

/** A command that works on one object, or with {@code -r} on all that lie in a folder. */
abstract class BatchCommand extends Action implements Callable<Integer> {

  @FunctionalInterface
  interface Member {
    void visit(Entry entry, String relativeName) throws IOException;
  }

  @Option(
      names = {"-r", "--recursive"},
      description = "Take all that a folder or a container holds.")
  boolean recursive;

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Work on this many objects at a time (4).")
  int jobs = 4;

  BatchCommand(Invocation invocation) {
    super(invocation);
  }

  Storage storageAt(Location location) throws IOException {
    return invocation.storageClient(location.cp()).storage();
  }

  Batch.Summary run(Batch.Plan plan) throws IOException {
    Batch.checkJobs(jobs);
    return Batch.run(output, jobs, plan);
  }

  /** Sums up with a verb such as "Uploaded", and returns the exit code. */
  int report(String verb, Batch.Summary summary) throws IOException {
    output.result(
        Json.object()
            .put("objects", summary.objects())
            .put("bytes", summary.bytes())
            .put("failed", summary.failed() + summary.skipped()));
    if (summary.objects() > 0 || summary.code() == ExitCode.DONE) {
      output.note(
          "%s %s%s%s%s."
              .formatted(
                  verb,
                  Printable.count(summary.objects(), "object"),
                  summary.bytes() > 0 ? ", " + Printable.size(summary.bytes()) : "",
                  summary.failed() > 0 ? "; " + summary.failed() + " failed" : "",
                  summary.skipped() > 0 ? "; the rest were not tried" : ""));
    }
    return summary.code().number();
  }

  /**
   * With {@code -r}, visits what the source holds. Returns false if the source is to be taken as
   * one object instead: without {@code -r}, or when no name goes on from it.
   */
  boolean walk(Storage storage, Location source, Member member) throws IOException {
    if (source.container().isEmpty()) {
      throw Failure.usage(source.path() + " is an account; name a container or something in one");
    }
    if (!recursive) {
      return false;
    }
    Location folder = Names.asFolder(source);
    AtomicBoolean found = new AtomicBoolean();
    storage.list(
        folder,
        true,
        entry -> {
          found.set(true);
          member.visit(entry, entry.name().substring(folder.name().length()));
        });
    if (!found.get() && source.name().endsWith("/")) {
      throw new Failure(ExitCode.NOT_FOUND, "there is nothing in " + source.path());
    }
    return found.get() || source.name().isEmpty();
  }

  static Location requireObject(Location source) {
    if (Names.isFolder(source)) {
      throw Failure.usage(
          source.path() + " is a folder or a container; add -r for all that it holds");
    }
    return source;
  }
}
