package dev.countersign.cli.storage;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.Rows;
import dev.countersign.client.Entry;
import dev.countersign.client.Location;
import dev.countersign.client.Storage;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "List an account, a container or a folder.")
public final class Ls extends Task {
  @Parameters(
      arity = "0..1",
      paramLabel = "REMOTE",
      description = "What to list. The default is the owner's account.")
  @Nullable String remote;

  @Option(
      names = {"-r", "--recursive"},
      description = "List every object below it.")
  boolean recursive;

  @Option(
      names = {"-l", "--long"},
      description = "Add each size in bytes, and the time of the last change (UTC).")
  boolean detailed;

  public Ls(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    Location scope = remote != null ? invocation.location(remote) : invocation.ownAccount();
    Storage storage = invocation.storageClient(scope.cp()).storage();
    Rows rows = new Rows(output);
    storage.list(
        Names.asFolder(scope),
        recursive,
        entry -> {
          if (recursive && entry.type() == Entry.Type.CONTAINER) {
            storage.list(
                entry.location(),
                true,
                object -> add(rows, object, entry.name() + "/" + object.name()));
          } else {
            add(rows, entry, entry.name());
          }
        });
    if (rows.isEmpty() && !Names.isFolder(scope)) {
      add(rows, storage.stat(scope), scope.name());
    }
    rows.end();
  }

  private void add(Rows rows, Entry entry, String name) throws IOException {
    ObjectNode json =
        Json.object()
            .put("type", entry.type().name().toLowerCase(Locale.ROOT))
            .put("name", name)
            .put("url", entry.location().toString());
    boolean folder = entry.type() == Entry.Type.FOLDER;
    if (!folder) {
      json.put("bytes", entry.bytes());
      entry.modified().ifPresent(time -> json.put("modified", time.toString()));
    }
    if (entry.type() == Entry.Type.OBJECT) {
      json.put("hash", entry.hash()).put("content_type", entry.contentType());
    }
    String time =
        entry.modified().map(when -> when.truncatedTo(ChronoUnit.SECONDS).toString()).orElse("");
    rows.add(
        json,
        detailed ? "%12s  %-20s  %s".formatted(folder ? "" : entry.bytes(), time, name) : name);
  }
}
