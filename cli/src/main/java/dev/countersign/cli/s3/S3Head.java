package dev.countersign.cli.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.http.HttpHeaders;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** What the headers of a HEAD or a GET say of an object. */
public record S3Head(HttpHeaders headers) {
  private static final String METADATA =
      "x-amz-meta-.*|content-(type|disposition|encoding|language)|cache-control|expires|x-robots-tag";
  private static final String MODE = "x-amz-object-lock-mode";
  private static final String UNTIL = "x-amz-object-lock-retain-until-date";
  private static final String HOLD = "x-amz-object-lock-legal-hold";

  public long size() throws S3Exception {
    return number("Content-Length")
        .orElseThrow(() -> S3Exception.malformed("it gives an object no length"));
  }

  public String etag() {
    return header("ETag").replace("\"", "");
  }

  /** The ETag is no MD5 if the object came in parts, or if a KMS has encrypted it. */
  public Optional<String> md5() {
    return Optional.of(etag()).filter(etag -> etag.matches("\\p{XDigit}{32}") && !usesKms());
  }

  boolean usesKms() {
    return header("x-amz-server-side-encryption").startsWith("aws:kms");
  }

  /** In an answer about one part. */
  Optional<Long> partCount() {
    return number("x-amz-mp-parts-count");
  }

  /** The headers that give a copy the same metadata, and the protection that still holds. */
  Map<String, String> forCopy(boolean withProtection) throws S3Exception {
    Map<String, String> carried = new TreeMap<>();
    for (String sent : headers.map().keySet()) {
      String name = sent.toLowerCase(Locale.ROOT);
      if (name.matches(METADATA)) {
        carried.put(name, new String(header(name).getBytes(ISO_8859_1), UTF_8));
      }
    }
    if (withProtection && !header(MODE).isEmpty() && retainedUntil().isAfter(Instant.now())) {
      carried.putAll(Map.of(MODE, header(MODE), UNTIL, header(UNTIL)));
    }
    if (withProtection && header(HOLD).equals("ON")) {
      carried.put(HOLD, "ON");
    }
    return carried;
  }

  private Instant retainedUntil() throws S3Exception {
    try {
      return Instant.parse(header(UNTIL));
    } catch (DateTimeParseException e) {
      throw S3Exception.malformed("a retention has no date");
    }
  }

  private Optional<Long> number(String name) {
    return Optional.of(header(name)).filter(text -> text.matches("\\d{1,18}")).map(Long::valueOf);
  }

  private String header(String name) {
    return String.join(",", headers.allValues(name));
  }
}
