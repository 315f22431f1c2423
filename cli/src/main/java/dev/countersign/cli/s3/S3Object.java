package dev.countersign.cli.s3;

import dev.countersign.client.Request;
import dev.countersign.client.Response;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A name in a bucket.
 *
 * @param query names a version, unless the current one is meant
 */
public record S3Object(S3Endpoint endpoint, String path, Map<String, String> query) {
  private static final String TAGGING = "tagging";

  /** Empty if it has gone since it was listed. */
  public Optional<S3Head> head() throws IOException {
    try (Response answer = endpoint.send(request("HEAD", Map.of()))) {
      return Optional.of(new S3Head(answer.headers()));
    } catch (S3Exception e) {
      if (e.isNotFound()) {
        return Optional.empty();
      }
      throw e;
    }
  }

  public void delete() throws IOException {
    endpoint.send(request("DELETE", Map.of())).close();
  }

  public Map<String, String> tags() throws IOException {
    Map<String, String> tags = new TreeMap<>();
    settings().find(TAGGING, "Tagging").stream()
        .flatMap(document -> document.child("TagSet").all("Tag").stream())
        .forEach(tag -> tags.put(tag.text("Key"), tag.text("Value")));
    return tags;
  }

  /** Gives the other object these tags, if there are any and it has others. */
  public void copyTagsTo(S3Object other) throws IOException {
    Map<String, String> tags = tags();
    if (!tags.isEmpty() && !tags.equals(other.tags())) {
      List<XmlElement> set = tags.entrySet().stream().map(S3Object::tag).toList();
      other
          .settings()
          .put(TAGGING, XmlElement.of("Tagging", List.of(XmlElement.of("TagSet", set))));
    }
  }

  boolean isVersion() {
    return query.containsKey("versionId");
  }

  Request request(String method, Map<String, String> parameters) {
    Map<String, String> all = new HashMap<>(query);
    all.putAll(parameters);
    return endpoint.request(method, path, all);
  }

  private S3Settings settings() {
    return new S3Settings(endpoint, path, query);
  }

  private static XmlElement tag(Map.Entry<String, String> tag) {
    return XmlElement.of(
        "Tag", List.of(XmlElement.of("Key", tag.getKey()), XmlElement.of("Value", tag.getValue())));
  }
}
