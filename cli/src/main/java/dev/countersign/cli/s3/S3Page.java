package dev.countersign.cli.s3;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One answer to ListObjectsV2 or to ListObjectVersions. */
record S3Page(XmlElement xml) {
  private static final Set<String> ENTRIES = Set.of("Contents", "Version", "DeleteMarker");

  List<S3Version> entries() throws S3Exception {
    List<S3Version> entries = new ArrayList<>();
    for (XmlElement element : xml.children()) {
      if (ENTRIES.contains(element.name())) {
        entries.add(entry(element));
      }
    }
    return entries;
  }

  /** The parameters that ask for the next page, and none after the last. */
  Map<String, String> next(Map<String, String> last) throws S3Exception {
    if (!xml.text("IsTruncated").equals("true")) {
      return Map.of();
    }
    Map<String, String> next =
        S3Endpoint.nextPage(
            last,
            Map.of(
                "continuation-token", xml.text("NextContinuationToken"),
                "key-marker", key(xml.text("NextKeyMarker")),
                "version-id-marker", xml.text("NextVersionIdMarker")));
    if (next.isEmpty()) {
      throw S3Exception.malformed("a listing is cut short, and does not say how to go on");
    }
    return next;
  }

  private S3Version entry(XmlElement element) throws S3Exception {
    boolean isMarker = element.name().equals("DeleteMarker");
    try {
      return new S3Version(
          key(element.text("Key")),
          element.text("VersionId"),
          !element.text("IsLatest").equals("false"),
          isMarker,
          isMarker ? 0 : Long.parseLong(element.text("Size")),
          isMarker ? "" : element.text("ETag").replace("\"", ""),
          Instant.parse(element.text("LastModified")));
    } catch (NumberFormatException | DateTimeParseException e) {
      throw S3Exception.malformed("a listing gives an object no size or no time");
    }
  }

  /** Amazon and MinIO write a space as a plus sign. */
  private String key(String listed) throws S3Exception {
    try {
      return xml.text("EncodingType").equals("url")
          ? PercentCoding.decode(listed.replace('+', ' '))
          : listed;
    } catch (InvalidInputException e) {
      throw S3Exception.malformed("a listed name is not UTF-8");
    }
  }
}
