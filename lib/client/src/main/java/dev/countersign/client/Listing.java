package dev.countersign.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.PercentCoding;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Pages through a Swift listing, and believes no name that was not asked for. */
final class Listing {
  static final int PAGE_SIZE = 1000;
  private static final int MAX_NAME_LENGTH = 4096;

  private final Location scope;
  private final boolean recursive;
  private String marker = "";

  Listing(Location scope, boolean recursive) {
    this.scope = scope;
    this.recursive = recursive;
  }

  Request nextRequest(int limit) {
    StringBuilder query = new StringBuilder("?format=json&limit=" + limit);
    if (!scope.name().isEmpty()) {
      query.append("&prefix=").append(PercentCoding.encode(scope.name()));
    }
    if (!recursive && !scope.container().isEmpty()) {
      query.append("&delimiter=%2F");
    }
    if (!marker.isEmpty()) {
      query.append("&marker=").append(PercentCoding.encode(marker));
    }
    return Request.of("GET", URI.create(scope.withName("").url() + query.toString()));
  }

  List<Entry> read(JsonInput page) {
    return page.list(0, PAGE_SIZE, this::entry);
  }

  private Entry entry(JsonInput json) {
    Optional<JsonInput> folder = json.optional("subdir");
    String name = folder.orElseGet(() -> json.required("name")).text(MAX_NAME_LENGTH);
    if (!name.startsWith(scope.name())) {
      throw json.invalid("lies outside the prefix that was asked for");
    }
    // Names that do not advance would make the paging endless.
    if (Arrays.compareUnsigned(name.getBytes(UTF_8), marker.getBytes(UTF_8)) <= 0) {
      throw json.invalid("is out of order");
    }
    marker = name;
    if (folder.isPresent()) {
      return new Entry(Entry.Type.FOLDER, scope.withName(name), 0, "", "", Optional.empty());
    }
    boolean container = scope.container().isEmpty();
    JsonNode members = json.node();
    return new Entry(
        container ? Entry.Type.CONTAINER : Entry.Type.OBJECT,
        container ? new Location(scope.cp(), scope.account(), name, "") : scope.withName(name),
        json.required("bytes").number(0, Long.MAX_VALUE),
        members.path("hash").asText(""),
        members.path("content_type").asText(""),
        Times.ofListing(members.path("last_modified").asText("")));
  }
}
