package dev.countersign.cli.storage;

import static java.util.Objects.requireNonNull;

import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Entry;
import dev.countersign.client.Location;
import dev.countersign.client.Progress;
import dev.countersign.client.Storage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Download an object, or with -r a folder.",
      "A file is replaced only by content that is whole and has the right MD5."
    })
public final class Get extends BatchCommand {
  @Parameters(index = "0", paramLabel = "REMOTE", description = "What to download.")
  String remote;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "LOCAL",
      description =
          "A file, a folder, or - for standard output. The default is the remote's own name.")
  @Nullable String local;

  @Mixin final VersionOption version = new VersionOption();

  public Get(Invocation invocation) {
    super(invocation);
  }

  @Override
  public Integer call() throws IOException {
    Location source = invocation.location(remote);
    version.refuseIf(recursive);
    CountersignClient client = invocation.storageClient(source.cp());
    Storage storage = client.storage();
    if ("-".equals(local)) {
      return toStandardOutput(client, source);
    }
    return report(
        "Downloaded",
        run(
            batch -> {
              Member download =
                  (entry, name) ->
                      batch.add(
                          entry.location().path(),
                          entry.bytes(),
                          progress -> member(storage, source, entry, name, progress));
              if (!walk(storage, source, download)) {
                batch.add(
                    requireObject(source).path(),
                    0,
                    progress ->
                        new Lookups(storage)
                            .onObject(source, () -> single(client, source, progress)));
              }
            }));
  }

  private int toStandardOutput(CountersignClient client, Location source) throws IOException {
    if (recursive) {
      throw Failure.usage("-r cannot write to standard output");
    }
    // No bar, which would mix with the content on a terminal.
    new Lookups(client.storage())
        .onObject(
            requireObject(source),
            () -> version.get(client, source, invocation.shell().out(), Progress.NONE));
    return 0;
  }

  private long member(Storage storage, Location source, Entry entry, String name, Progress progress)
      throws IOException {
    TargetFolder target =
        new TargetFolder(
            local != null
                ? invocation.shell().path(local)
                : here().folder(Names.last(source) + "/"));
    // Swift tools mark a folder with an empty object.
    boolean slash = name.isEmpty() || name.endsWith("/");
    if (entry.bytes() == 0 && (slash || entry.contentType().startsWith("application/directory"))) {
      target.folder(slash ? name : name + "/");
      return 0;
    }
    return storage.get(entry.location(), target.file(name), progress);
  }

  private long single(CountersignClient client, Location source, Progress progress)
      throws IOException {
    if (local == null) {
      return version.get(client, source, here().file(Names.last(source)), progress);
    }
    Path path = invocation.shell().path(local);
    if (local.endsWith("/") || Files.isDirectory(path)) {
      return version.get(client, source, new TargetFolder(path).file(Names.last(source)), progress);
    }
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      // A device or a pipe is written to, not replaced.
      try (OutputStream device = Files.newOutputStream(path)) {
        return version.get(client, source, device, progress);
      }
    }
    Path file = Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
    Path folder = requireNonNull(file.getParent());
    if (!Files.isDirectory(folder)) {
      throw new NoSuchFileException(folder.toString());
    }
    return version.get(client, source, file, progress);
  }

  private TargetFolder here() {
    return new TargetFolder(invocation.shell().directory().toAbsolutePath());
  }
}
