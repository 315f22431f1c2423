package dev.countersign.client;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The versions that a versioned container keeps of its objects. */
public final class Versions {
  /** Whether a container keeps versions. One that has kept them can only be suspended. */
  public enum State {
    OFF,
    ENABLED,
    SUSPENDED
  }

  private static final String ENABLED_HEADER = "X-Versions-Enabled";
  private static final String MARKER_TYPE = "application/x-deleted";
  private static final int MAX_TEXT_LENGTH = 4096;

  private final CountersignClient client;

  Versions(CountersignClient client) {
    this.client = client;
  }

  public State state(Location container) throws IOException {
    try (Response answer = client.send(Request.of("HEAD", container.url())).orThrow()) {
      String enabled = answer.header(ENABLED_HEADER);
      if (enabled.isEmpty()) {
        return State.OFF;
      }
      return Boolean.parseBoolean(enabled) ? State.ENABLED : State.SUSPENDED;
    }
  }

  /** Enables versioning, or suspends it. */
  public void setEnabled(Location container, boolean enabled) throws IOException {
    Request request = Request.of("POST", Storage.requireContainer(container).url());
    client.send(request.withHeader(ENABLED_HEADER, Boolean.toString(enabled))).orThrow().close();
  }

  /** Visits the versions of all names that start with the location's, each name's newest first. */
  public void list(Location prefix, Visitor<Version> visitor) throws IOException {
    Optional<Version> last = Optional.empty();
    do {
      List<Version> page = pageAfter(prefix, last);
      for (Version version : page) {
        visitor.visit(version);
      }
      last = page.stream().skip(Listing.PAGE_SIZE - 1).findFirst();
    } while (last.isPresent());
  }

  /** As {@link Storage#get(Location, OutputStream, Progress)}. */
  public long get(Location object, String id, OutputStream target, Progress progress)
      throws IOException {
    return client.storage().download(onVersion("GET", object, id), target, progress);
  }

  /** As {@link Storage#get(Location, Path, Progress)}. */
  public long get(Location object, String id, Path file, Progress progress) throws IOException {
    return client.storage().download(onVersion("GET", object, id), file, progress);
  }

  public void copy(Location source, String id, Location destination) throws IOException {
    client.storage().relocate(onVersion("COPY", source, id), source, destination);
  }

  /** Makes a copy of the version the current one, and returns the copy's id. */
  public String restore(Location object, String id) throws IOException {
    try (Response answer = client.send(onVersion("PUT", object, id)).orThrow()) {
      return answer.header("X-Object-Version-Id");
    }
  }

  /** Removes a version or a delete marker for good, which needs {@code manage}. */
  public void remove(Location object, String id, boolean bypassGovernance) throws IOException {
    Request request = onVersion("DELETE", object, id);
    client
        .send(
            bypassGovernance
                ? request.withHeader("X-Bypass-Governance-Retention", "true")
                : request)
        .orThrow()
        .close();
  }

  private List<Version> pageAfter(Location prefix, Optional<Version> last) throws IOException {
    String marker =
        last.map(
                version ->
                    "&marker=%s&version_marker=%s"
                        .formatted(
                            PercentCoding.encode(version.location().name()),
                            PercentCoding.encode(version.id())))
            .orElse("");
    String url =
        "%s?versions&format=json&limit=%d&prefix=%s%s"
            .formatted(
                Storage.requireContainer(prefix.withName("")).url(),
                Listing.PAGE_SIZE,
                PercentCoding.encode(prefix.name()),
                marker);
    try (Response answer = client.send(Request.of("GET", URI.create(url)))) {
      List<Version> page =
          answer.json(json -> json.list(0, Listing.PAGE_SIZE, entry -> version(prefix, entry)));
      if (last.filter(page::contains).isPresent()) {
        throw answer.malformed("it repeats the page before");
      }
      return page;
    }
  }

  private static Version version(Location prefix, JsonInput json) {
    String name = json.required("name").text(MAX_TEXT_LENGTH);
    if (!name.startsWith(prefix.name())) {
      throw json.invalid("lies outside the prefix that was asked for");
    }
    boolean isMarker = json.node().path("content_type").asText().startsWith(MARKER_TYPE);
    return new Version(
        prefix.withName(name),
        json.required("version_id").text(MAX_TEXT_LENGTH),
        json.required("is_latest").bool(),
        isMarker,
        isMarker ? 0 : json.required("bytes").number(0, Long.MAX_VALUE),
        isMarker ? "" : json.node().path("hash").asText(""),
        Times.ofListing(json.node().path("last_modified").asText(""))
            .orElseThrow(() -> json.invalid("has no time")));
  }

  /** With no id, the request would be about the current version, and a restore would empty it. */
  private static Request onVersion(String method, Location object, String id) {
    if (id.isBlank()) {
      throw new InvalidInputException("a version's id cannot be empty");
    }
    URI url = Storage.requireObject(object).url();
    return Request.of(method, URI.create(url + "?version-id=" + PercentCoding.encode(id)));
  }
}
