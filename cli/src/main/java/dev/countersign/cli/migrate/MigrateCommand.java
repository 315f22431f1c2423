package dev.countersign.cli.migrate;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.guard.GuardSet;
import dev.countersign.cli.s3.S3Endpoint;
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
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Copy an account or a container from another CP, or buckets from an S3 server.",
      "It needs an owner at each CP, and for S3 AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. Guards, versions and tags go along. The source is left as it is, and a second run copies only what differs."
    })
public final class MigrateCommand extends Action implements Callable<Integer> {
  private static final String OVERWRITE = "--overwrite-guards";

  @Parameters(
      index = "0",
      paramLabel = "SOURCE",
      description =
          "An account, or a container with its CONTAINER_segments; s3://BUCKET, or s3:// for all.")
  String from;

  @Parameters(
      index = "1",
      paramLabel = "DESTINATION",
      description = "The account or the container to fill.")
  String to;

  @Mixin final CopyOptions options = new CopyOptions();
  @Mixin final S3Source s3 = new S3Source();

  @Option(
      names = OVERWRITE,
      description = "Replace the destination's guards where they differ from the source's.")
  boolean overwrite;

  public MigrateCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public Integer call() throws IOException {
    Batch.checkJobs(options.jobs);
    Location destination = invocation.location(to);
    return S3Source.isNamedBy(from) ? fromS3(destination) : fromCp(destination);
  }

  private int fromS3(Location destination) throws IOException {
    String bucket = S3Source.bucketOf(from, destination);
    CountersignClient client =
        invocation.client(Actor.atCp(invocation.identities().requireOwner(destination.cp())));
    S3Endpoint server = s3.connect(client, invocation.shell());
    Tally tally = new S3Migration(client, server, destination, options, output).run(bucket);
    return report(tally, Json.object(), "");
  }

  private int fromCp(Location destination) throws IOException {
    Location source = invocation.location(from);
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
    if (!options.dryRun) {
      guards.apply(client.guards(), destination, /* exact= */ true);
    }
    return report(
        new Migration(client, route, options).run(output),
        Json.object()
            .put("guards", guards.written())
            .put("guards_removed", guards.surplus().size()),
        Printable.count(guards.written(), "guard") + " and ");
  }

  private int report(Tally tally, ObjectNode guards, String guardsInWords) throws IOException {
    output.done(
        Json.object()
            .put("dry_run", options.dryRun)
            .<ObjectNode>setAll(guards)
            .put("objects", tally.copied.sum())
            .put("bytes", tally.bytes)
            .put("unchanged", tally.unchanged.sum())
            .put("failed", tally.failed),
        "%s %s%s (%s); %d unchanged, %d failed."
            .formatted(
                options.dryRun ? "Would copy" : "Copied",
                guardsInWords,
                Printable.count(tally.copied.sum(), "object"),
                Printable.size(tally.bytes),
                tally.unchanged.sum(),
                tally.failed));
    return tally.code.number();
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
