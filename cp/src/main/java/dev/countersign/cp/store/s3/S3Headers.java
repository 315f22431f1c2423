package dev.countersign.cp.store.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.store.Attributes;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.outbound.Reply;
import java.time.Instant;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An object's attributes as S3 keeps them, so that they are written in one step with its bytes. */
final class S3Headers {
  private static final String META = "x-amz-meta-";

  /** For what S3 has no header for. */
  private static final String OWN = META + "countersign-";

  private static final String ROBOTS = "x-robots-tag";
  private static final Pattern ENCODED_WORD =
      Pattern.compile(
          "(?i)=\\?UTF-8\\?(?:B\\?([A-Z0-9+/]*+)={0,2}|Q\\?([^?]*+))\\?=(?: (?==\\?))?");

  private S3Headers() {}

  static Map<String, String> of(Attributes attributes) {
    Map<String, String> headers = new TreeMap<>();
    attributes
        .headers()
        .forEach(
            (name, value) -> {
              String inS3 = name.replace(Attributes.METADATA_PREFIX, META);
              if (inS3.startsWith(OWN)) {
                throw new InvalidInputException(
                    "in this account's store, a metadata name cannot start with countersign-");
              }
              if (Attributes.isKept(name) && !value.isEmpty()) {
                headers.put(name.equals(ROBOTS) ? OWN + ROBOTS : inS3, encoded(value));
              }
            });
    headers.put("content-type", encoded(attributes.contentType()));
    attributes
        .expiresAt()
        .ifPresent(time -> headers.put(OWN + "expires", Long.toString(time.getEpochSecond())));
    attributes.segmentPrefix().ifPresent(prefix -> headers.put(OWN + "segments", encoded(prefix)));
    attributes
        .whole()
        .ifPresent(
            whole ->
                headers.putAll(
                    Map.of(OWN + "size", Long.toString(whole.size()), OWN + "etag", whole.etag())));
    return headers;
  }

  static Attributes attributes(Reply reply) {
    Map<String, String> headers = new TreeMap<>();
    for (String sent : reply.headers().names()) {
      String name = sent.toLowerCase(Locale.ROOT).replace(OWN + ROBOTS, ROBOTS);
      String kept = name.replace(META, Attributes.METADATA_PREFIX);
      if (!name.startsWith(OWN) && Attributes.isKept(kept)) {
        headers.put(kept, decoded(reply.header(sent)));
      }
    }
    return new Attributes(
        decoded(reply.header("Content-Type")),
        headers,
        Optional.of(reply.number(OWN + "expires"))
            .filter(second -> second > 0)
            .map(Instant::ofEpochSecond),
        Optional.of(decoded(reply.header(OWN + "segments"))).filter(prefix -> !prefix.isEmpty()),
        Optional.of(reply.header(OWN + "etag"))
            .filter(etag -> !etag.isEmpty())
            .map(etag -> new Attributes.Whole(reply.number(OWN + "size"), etag)));
  }

  /**
   * RFC 2047, in which S3 itself returns text outside ASCII. Signers disagree about runs of spaces.
   */
  private static String encoded(String value) {
    return value.matches("[ -~]*") && !value.contains("=?") && !value.contains("  ")
        ? value
        : "=?UTF-8?B?" + Base64.getEncoder().encodeToString(value.getBytes(UTF_8)) + "?=";
  }

  private static String decoded(String value) {
    return ENCODED_WORD
        .matcher(value)
        .replaceAll(
            word -> {
              if (word.group(1) != null && word.group(1).length() % 4 == 1) {
                return Matcher.quoteReplacement(word.group());
              }
              byte[] bytes =
                  word.group(1) != null
                      ? Base64.getDecoder().decode(word.group(1))
                      : PercentCoding.decode(
                          word.group(2)
                              .replace("%", "%25")
                              .replace('=', '%')
                              .replace('_', ' ')
                              .getBytes(UTF_8));
              return Matcher.quoteReplacement(
                  new String(bytes, UTF_8).replaceAll("[\\p{Cntrl}&&[^\\t]]", " "));
            });
  }
}
