package dev.countersign.cli.migrate;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.guard.GuardSet;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Guards;
import dev.countersign.client.Location;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Copy an account or a container to another CP, guards first.",
      "It needs an owner at both ends. The source is left as it is, and a second run copies only what differs."
    })
public final class MigrateCommand extends Action implements Callable<Integer> {
  private static final String OVERWRITE = "--overwrite-guards";

  @Parameters(
      index = "0",
      paramLabel = "SOURCE",
      description = "An account, or a container with its CONTAINER_segments.")
  String from;

  @Parameters(
      index = "1",
      paramLabel = "DESTINATION",
      description = "The account or the container to fill.")
  String to;

  @Option(
      names = {"-n", "--dry-run"},
      description = "Report what would be copied, and change nothing.")
  boolean dryRun;

  @Option(
      names = OVERWRITE,
      description = "Replace the destination's guards where they differ from the source's.")
  boolean overwrite;

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Copy this many objects at a time (8).")
  int jobs = 8;

  public MigrateCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public Integer call() throws IOException {
    Batch.checkJobs(jobs);
    Location source = invocation.location(from);
    Location destination = invocation.location(to);
    if (source.cp().equals(destination.cp()) && !source.account().equals(destination.account())) {
      throw Failure.usage(
          "the command is one owner at each CP, so two accounts must be at two CPs");
    }
    CountersignClient client =
        invocation
            .builder(Actor.atCp(invocation.identities().requireOwner(source.cp())))
            .cpUser(
                destination.cp(),
                invocation.identities().requireOwner(destination.cp()).credentials())
            .build();
    Route route = Route.plan(client.storage(), source, destination);

    GuardSet.Changes guards = guardChanges(client.guards(), route);
    if (!overwrite) {
      guards.refuseConflicts(OVERWRITE);
    }
    if (!dryRun) {
      guards.apply(client.guards(), destination, /* exact= */ true);
    }
    Migration.Report report = new Migration(client, route, dryRun).run(output, jobs);
    output.done(
        Json.object()
            .put("dry_run", dryRun)
            .put("guards", guards.written())
            .put("guards_removed", guards.surplus().size())
            .put("objects", report.copied())
            .put("bytes", report.bytes())
            .put("unchanged", report.unchanged())
            .put("failed", report.failed()),
        "%s %s and %s (%s); %d unchanged, %d failed."
            .formatted(
                dryRun ? "Would copy" : "Copied",
                Printable.count(guards.written(), "guard"),
                Printable.count(report.copied(), "object"),
                Printable.size(report.bytes()),
                report.unchanged(),
                report.failed()));
    return report.code().number();
  }

  private GuardSet.Changes guardChanges(Guards guards, Route route) throws IOException {
    GuardSet wanted = GuardSet.of(guards, route.source());
    GuardSet present = GuardSet.of(guards, route.destination());
    if (route.isWholeAccount()) {
      return wanted.changesTo(present);
    }
    // The account's guard covers other containers too, so it is not this command's to change.
    Guard inherited = present.byPath().get("/");
    if (!Objects.equals(inherited, wanted.byPath().get("/"))) {
      if (inherited != null) {
        throw new Failure(
            ExitCode.CONFLICT,
            "the destination account has another guard than the source account, which would open the copy to others; make them equal, or remove it");
      }
      output.note(
          "The source account's own guard is not copied, so those whom only it admits will be refused.");
    }
    Map<String, String> same =
        route.containers().values().stream().collect(Collectors.toMap(name -> name, name -> name));
    return wanted.within(route.containers()).changesTo(present.within(same));
  }
}
