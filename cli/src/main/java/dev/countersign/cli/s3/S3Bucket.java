package dev.countersign.cli.s3;

import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Visitor;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A bucket's listings. A history is one name's versions, from the oldest to the newest. */
public record S3Bucket(S3Endpoint endpoint, String name) {
  /** Most names have few versions, and a longer page would be filled with other names. */
  private static final String SHORT_PAGE = "20";

  public S3Settings settings() {
    return new S3Settings(endpoint, name, Map.of());
  }

  public S3Object object(String key) {
    return new S3Object(endpoint, name + "/" + key, Map.of());
  }

  public S3Object object(S3Version version) {
    return new S3Object(
        endpoint,
        name + "/" + version.key(),
        version.id().isEmpty() ? Map.of() : Map.of("versionId", version.id()));
  }

  /** Visits each current object, as a history of one. */
  public void listCurrent(Visitor<List<S3Version>> visitor) throws IOException {
    Map<String, String> markers = Map.of();
    do {
      S3Page page = page("ListBucketResult", Map.of("list-type", "2"), markers);
      for (S3Version object : page.entries()) {
        visitor.visit(List.of(object));
      }
      markers = page.next(markers);
    } while (!markers.isEmpty());
  }

  public void listHistories(Visitor<List<S3Version>> visitor) throws IOException {
    Map<String, List<S3Version>> open = new LinkedHashMap<>();
    Map<String, String> markers = Map.of();
    do {
      S3Page page = versions(Map.of(), markers);
      for (S3Version version : page.entries()) {
        open.computeIfAbsent(version.key(), key -> new ArrayList<>()).add(version);
      }
      markers = page.next(markers);
      if (!markers.isEmpty() && !endpoint.canPageVersions()) {
        throw Failure.usage(
            "this server cannot list over 1,000 versions without leaving some out; --current-only"
                + " copies the current objects");
      }
      for (String key : List.copyOf(open.keySet())) {
        if (!key.equals(markers.get("key-marker"))) {
          visitor.visit(oldestFirst(open.getOrDefault(key, List.of())));
          open.remove(key);
        }
      }
    } while (!markers.isEmpty());
  }

  /** Empty also if there is no such bucket. */
  public List<S3Version> history(String key) throws IOException {
    List<S3Version> found = new ArrayList<>();
    Map<String, String> markers = Map.of();
    try {
      do {
        String size = found.isEmpty() ? SHORT_PAGE : "1000";
        S3Page page = versions(Map.of("prefix", key, "max-keys", size), markers);
        page.entries().stream().filter(version -> version.key().equals(key)).forEach(found::add);
        markers = page.next(markers);
      } while (key.equals(markers.get("key-marker")));
    } catch (S3Exception e) {
      if (!e.isNotFound()) {
        throw e;
      }
    }
    return oldestFirst(found);
  }

  /**
   * Some servers list a page's delete markers apart from its versions, so times must place them.
   * Among versions the listed order counts, as SeaweedFS gives a null version a later time.
   */
  static List<S3Version> oldestFirst(List<S3Version> listed) {
    Comparator<Integer> newness =
        Comparator.comparing(
                listed::get,
                Comparator.comparing(S3Version::isLatest).thenComparing(S3Version::modified))
            .thenComparing(Comparator.reverseOrder());
    Deque<Integer> markers = new ArrayDeque<>();
    Deque<Integer> versions = new ArrayDeque<>();
    for (int i = 0; i < listed.size(); i++) {
      (listed.get(i).isDeleteMarker() ? markers : versions).add(i);
    }
    List<S3Version> history = new ArrayList<>();
    while (history.size() < listed.size()) {
      boolean markerIsNext =
          versions.isEmpty()
              || (!markers.isEmpty() && newness.compare(markers.element(), versions.element()) > 0);
      history.add(listed.get((markerIsNext ? markers : versions).remove()));
    }
    Collections.reverse(history);
    return history;
  }

  private S3Page versions(Map<String, String> filter, Map<String, String> markers)
      throws IOException {
    Map<String, String> query = new HashMap<>(filter);
    query.put("versions", "");
    return page("ListVersionsResult", query, markers);
  }

  private S3Page page(String root, Map<String, String> filter, Map<String, String> markers)
      throws IOException {
    Map<String, String> query = new HashMap<>(filter);
    query.putAll(markers);
    query.put("encoding-type", "url");
    return new S3Page(endpoint.fetch(endpoint.request("GET", name, query), root));
  }
}
