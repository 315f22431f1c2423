package dev.countersign.cli.storage;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.context.Identities;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Person;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Location;
import dev.countersign.client.Storage;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code cp} and {@code mv} share. The CP moves the bytes, so none pass through here. */
public abstract class Relocate extends BatchCommand {
  @Parameters(
      index = "0",
      paramLabel = "SOURCE",
      description = "An object, or with -r a folder or a container.")
  String from;

  @Parameters(
      index = "1",
      paramLabel = "DESTINATION",
      description =
          "The new name at the same CP. A container or a folder takes an object under its own name.")
  String to;

  @Mixin Destination destinationOption = new Destination();

  private final String verb;

  Relocate(Invocation invocation, String verb) {
    super(invocation);
    this.verb = verb;
  }

  abstract void relocate(CountersignClient client, Location source, Location destination)
      throws IOException;

  /** Surrounds the work on a whole folder. */
  Batch.Summary onFolder(Location from, Location to, Batch.Plan plan) throws IOException {
    return run(plan);
  }

  @Override
  public Integer call() throws IOException {
    Location source = invocation.location(from);
    Location target = invocation.location(to);
    if (!source.cp().equals(target.cp())) {
      throw Failure.usage("the source and the destination must be at the same CP");
    }
    if (recursive && Names.contains(source, Names.asFolder(target))) {
      throw Failure.usage(target.path() + " lies inside " + source.path());
    }
    CountersignClient client = invocation.storageClient(source.cp());
    Batch.Plan plan = batch -> addAll(batch, client, source, target);
    boolean mayBeFolder = recursive && !source.container().isEmpty();
    return report(verb, mayBeFolder ? onFolder(Names.asFolder(source), target, plan) : run(plan));
  }

  private void addAll(Batch batch, CountersignClient client, Location source, Location target)
      throws IOException {
    Storage storage = client.storage();
    Member member =
        (entry, name) -> add(batch, client, source, entry.location(), Names.inside(target, name));
    if (!walk(storage, source, member)) {
      Location object = requireObject(source);
      Location given = destinationOption.resolve(storage, target);
      add(batch, client, source, object, Names.destination(given, Names.last(source)));
    }
  }

  private void add(
      Batch batch, CountersignClient client, Location tree, Location source, Location destination)
      throws IOException {
    batch.add(
        source.path(),
        0,
        progress -> {
          // As in moving a/ to the top while a/a/x exists: that x would replace a/x before it left.
          if (destination.equals(source) || (recursive && Names.contains(tree, destination))) {
            throw Failure.usage("its destination " + destination.path() + " is part of the source");
          }
          // A folder's marker has no counterpart at the top of a container.
          if (destination.name().isEmpty()) {
            return 0;
          }
          Lookups.Request<Long> request =
              () -> {
                relocate(client, source, destination);
                return 0L;
              };
          // Where the source has been listed, a missing container can only be the destination's.
          return source.equals(tree)
              ? new Lookups(client.storage()).onObject(source, request)
              : Destination.write(destination, request);
        });
  }

  @Command(description = "Copy an object, or with -r what a folder holds.")
  public static final class Copy extends Relocate {
    @Mixin final VersionOption version = new VersionOption();

    public Copy(Invocation invocation) {
      super(invocation, "Copied");
    }

    @Override
    public Integer call() throws IOException {
      version.refuseIf(recursive);
      return super.call();
    }

    @Override
    void relocate(CountersignClient client, Location source, Location destination)
        throws IOException {
      version.copy(client, source, destination);
    }
  }

  @Command(description = "Move an object, or with -r what a folder holds.")
  public static final class Move extends Relocate {
    @Option(
        names = "--leave-guards",
        description = "With -r, leave the guards of folders where they are.")
    boolean leaveGuards;

    public Move(Invocation invocation) {
      super(invocation, "Moved");
    }

    @Override
    Batch.Summary onFolder(Location from, Location to, Batch.Plan plan) throws IOException {
      Batch.checkJobs(jobs);
      CountersignClient client = invocation.storageClient(from.cp());
      new SegmentCheck(client, from).run();
      if (leaveGuards || !actsAsOwnerOf(from) || !client.storage().holdsAny(from)) {
        return run(plan);
      }
      FolderGuards guards = new FolderGuards(client, from, to);
      guards.copyToDestination();
      Batch.Summary summary = run(plan);
      if (summary.code() == ExitCode.DONE) {
        guards.removeFromSource();
      }
      return summary;
    }

    /** Nobody else may see or set guards. */
    private boolean actsAsOwnerOf(Location folder) throws IOException {
      Identities identities = invocation.identities();
      Optional<Person> owner = identities.owner(folder.cp());
      return owner.equals(identities.forStorage(folder.cp()).cpUser())
          && owner.filter(user -> user.name().startsWith(folder.account() + ":")).isPresent();
    }

    @Override
    void relocate(CountersignClient client, Location source, Location destination)
        throws IOException {
      client.storage().move(source, destination);
    }
  }
}
