package dev.countersign.cli.storage;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.Rows;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Location;
import dev.countersign.client.Version;
import dev.countersign.client.Versions;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Keep, list and remove the versions of objects.",
      "See also 'restore', and --version-id of 'get' and 'cp'."
    },
    synopsisSubcommandLabel = "COMMAND")
public final class VersionCommands extends Action {
  private static final String CONTAINER = "ACCOUNT/CONTAINER";
  private static final String ALONG = "Its CONTAINER_segments goes along, if there is one.";

  public VersionCommands(Invocation invocation) {
    super(invocation);
  }

  @Command(description = "Have a container keep all that is overwritten or deleted.")
  void enable(@Parameters(paramLabel = CONTAINER, description = ALONG) String remote)
      throws IOException {
    setEnabled(invocation.location(remote), true);
  }

  @Command(description = "Keep no further versions. Those that there are stay.")
  void suspend(@Parameters(paramLabel = CONTAINER, description = ALONG) String remote)
      throws IOException {
    setEnabled(invocation.location(remote), false);
  }

  @Command(description = "Say whether a container's versioning is off, enabled or suspended.")
  void status(@Parameters(paramLabel = CONTAINER, description = "The container.") String remote)
      throws IOException {
    Location container = invocation.location(remote).withName("");
    String state = versionsAt(container).state(container).name().toLowerCase(Locale.ROOT);
    output.result(Json.object().put("versioning", state), state);
  }

  @Command(description = "List versions, each name's from the newest to the oldest.")
  void ls(
      @Parameters(paramLabel = "REMOTE", description = "An object, a folder or a container.")
          String remote)
      throws IOException {
    Location scope = invocation.location(remote);
    Rows rows = new Rows(output);
    new Histories(versionsAt(scope))
        .visit(
            scope,
            history -> {
              for (Version version : history) {
                rows.add(toJson(version), toLine(version));
              }
            });
    rows.end();
  }

  @Command(description = "Remove versions or delete markers for good.")
  void rm(
      @Parameters(index = "0", paramLabel = "OBJECT", description = "Whose versions they are.")
          String remote,
      @Parameters(
              index = "1..*",
              arity = "1..*",
              paramLabel = "ID",
              description = "As 'versions ls' shows it.")
          List<String> ids,
      @Option(
              names = "--bypass-governance",
              description = "Also remove what is under retention in governance mode.")
          boolean bypass)
      throws IOException {
    Location object = invocation.location(remote);
    Versions versions = versionsAt(object);
    for (String id : ids) {
      versions.remove(object, id, bypass);
      output.note("Removed the version " + id + ".");
    }
    output.result(Json.object().set("removed", Json.strings(ids)));
  }

  /** A large object is only as safe as its segments. */
  private void setEnabled(Location container, boolean enabled) throws IOException {
    CountersignClient client = invocation.storageClient(container.cp());
    client.versions().setEnabled(container, enabled);
    Location segments = Location.of(container.cp(), container.path() + "_segments");
    boolean hasSegments = new Lookups(client.storage()).isContainer(segments);
    if (hasSegments) {
      client.versions().setEnabled(segments, enabled);
    }
    String state = enabled ? "enabled" : "suspended";
    output.done(
        Json.object().put("versioning", state),
        "Versioning is %s for %s%s."
            .formatted(state, container.path(), hasSegments ? " and " + segments.path() : ""));
  }

  private Versions versionsAt(Location location) throws IOException {
    return invocation.storageClient(location.cp()).versions();
  }

  private static ObjectNode toJson(Version version) {
    ObjectNode json =
        Json.object()
            .put("name", version.location().name())
            .put("version_id", version.id())
            .put("latest", version.isLatest())
            .put("delete_marker", version.isDeleteMarker())
            .put("modified", version.modified().toString());
    return version.isDeleteMarker()
        ? json
        : json.put("bytes", version.bytes()).put("hash", version.hash());
  }

  private static String toLine(Version version) {
    return "%-32s  %s  %12s  %s"
        .formatted(
            version.id(),
            version.modified().truncatedTo(ChronoUnit.SECONDS),
            version.isDeleteMarker() ? "deleted" : version.bytes(),
            version.location().name());
  }
}
