package dev.countersign.cli.migrate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Body;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Location;
import dev.countersign.client.Progress;
import dev.countersign.client.Request;
import dev.countersign.client.Response;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Makes one thing at the destination equal its source. It changes nothing that is equal already.
 */
record Copier(CountersignClient client, Route route) {
  private static final String OBJECT_HEADERS =
      "x-object-meta-.*|content-(type|disposition|encoding|language)|cache-control|expires|x-robots-tag|x-delete-at";
  private static final String DYNAMIC = "x-object-manifest";
  private static final String STATIC = "x-static-large-object";
  private static final int MAX_MANIFEST_BYTES = 16 << 20;
  private static final String RAW = "?multipart-manifest=get&format=raw";

  /** An object as stored: for a large one, its manifest. */
  record Head(String etag, Map<String, String> headers, boolean isStatic) {
    boolean isManifest() {
      return isStatic || headers.containsKey(DYNAMIC);
    }
  }

  /** Empty if the object has gone since it was listed. */
  Optional<Head> head(Location object, String query) throws IOException {
    try (Response answer = client.send(Request.of("HEAD", URI.create(object.url() + query)))) {
      return answer.status() == 404 ? Optional.empty() : Optional.of(headOf(answer.orThrow()));
    }
  }

  Optional<Head> stored(Location object) throws IOException {
    return head(object, RAW);
  }

  boolean isThere(Location source, Head head) throws IOException {
    Location target = route.target(source);
    if (!head.isManifest()) {
      Optional<Head> there = stored(target);
      return there.isPresent()
          && there.get().headers().equals(head.headers())
          && !there.get().isStatic()
          && there.get().etag().equals(md5Of(source, head));
    }
    return stored(target).isPresent()
        && head(target, "").equals(head(source, "").map(this::renamed));
  }

  /** Returns the number of bytes. The destination refuses any that do not have the source's MD5. */
  long copy(Location source, Progress progress) throws IOException {
    Location target = route.target(source);
    long size;
    Head head;
    try (Response answer =
        client.send(Request.of("GET", URI.create(source.url() + RAW))).orThrow()) {
      head = renamed(headOf(answer));
      size = answer.headers().firstValueAsLong("Content-Length").orElseThrow();
      Request put =
          withTexts(
                  Request.of(
                      "PUT",
                      URI.create(
                          target.url() + (head.isStatic() ? "?multipart-manifest=put" : ""))),
                  head.headers())
              .withHeader(Wire.LIMITS_HEADER, "s3");
      if (head.isStatic()) {
        client.send(put.withBody(renamedManifest(answer))).orThrow().close();
      } else {
        client
            .storage()
            .put(
                target,
                Body.once(answer.body(), size),
                (head.etag().isEmpty() ? put : put.withHeader("ETag", head.etag())).headers(),
                progress);
      }
    }
    if (head.isManifest() && !isThere(source, head)) {
      throw new Failure(
          ExitCode.CORRUPT,
          "its segments differ at the destination; migrate the container that holds them too");
    }
    return size;
  }

  /** Of an account or a container. An account's quota is its operator's to set. */
  void copyMetadata(Location source) throws IOException {
    Map<String, String> metadata;
    try (Response answer =
        client.send(Request.of("GET", URI.create(source.url() + "?limit=1"))).orThrow()) {
      metadata = texts(answer, "x-container-meta-.*|x-account-meta-(?!quota-bytes$).*");
    }
    if (!metadata.isEmpty()) {
      client
          .send(withTexts(Request.of("POST", route.target(source).url()), metadata))
          .orThrow()
          .close();
    }
  }

  List<Location> segmentsOf(Location manifest) throws IOException {
    try (Response answer =
        client.send(Request.of("GET", URI.create(manifest.url() + RAW))).orThrow()) {
      return manifestIn(answer).findValuesAsText("path").stream()
          .map(path -> Location.of(manifest.cp(), manifest.account() + path))
          .toList();
    }
  }

  /** An object that was uploaded in parts has no known MD5, and is read for it. */
  private String md5Of(Location source, Head head) throws IOException {
    if (!head.etag().isEmpty()) {
      return head.etag();
    }
    try {
      MessageDigest md5 = MessageDigest.getInstance("MD5");
      client
          .storage()
          .get(source, new DigestOutputStream(OutputStream.nullOutputStream(), md5), Progress.NONE);
      return HexFormat.of().formatHex(md5.digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime has no MD5", e);
    }
  }

  private static JsonNode manifestIn(Response answer) throws IOException {
    return Json.parse(answer.body().readNBytes(MAX_MANIFEST_BYTES));
  }

  private Body renamedManifest(Response answer) throws IOException {
    JsonNode segments = manifestIn(answer);
    segments
        .valueStream()
        .filter(segment -> segment.has("path"))
        .forEach(
            segment ->
                ((ObjectNode) segment).put("path", route.renamePath(segment.get("path").asText())));
    return Body.of(Json.bytes(segments));
  }

  private Head renamed(Head head) {
    Map<String, String> headers = new TreeMap<>(head.headers());
    headers.computeIfPresent(
        DYNAMIC,
        (name, prefix) -> {
          String path = PercentCoding.decode(prefix);
          return route.renamePath(path).equals(path)
              ? prefix
              : PercentCoding.encodePath(route.renamePath(path));
        });
    return new Head(head.etag(), headers, head.isStatic());
  }

  private static Head headOf(Response answer) {
    return new Head(
        answer.headers().firstValue("ETag").orElse(""),
        texts(answer, OBJECT_HEADERS + "|" + DYNAMIC),
        answer.headers().firstValue(STATIC).isPresent());
  }

  private static Map<String, String> texts(Response answer, String names) {
    Map<String, String> texts = new TreeMap<>();
    answer
        .headers()
        .map()
        .forEach(
            (name, values) ->
                texts.put(
                    name.toLowerCase(Locale.ROOT),
                    new String(String.join(",", values).getBytes(ISO_8859_1), UTF_8)));
    texts
        .entrySet()
        .removeIf(header -> !header.getKey().matches(names) || header.getValue().isEmpty());
    return texts;
  }

  private static Request withTexts(Request plain, Map<String, String> texts) {
    Request request = plain;
    for (Map.Entry<String, String> header : texts.entrySet()) {
      request = request.withText(header.getKey(), header.getValue());
    }
    return request;
  }
}
