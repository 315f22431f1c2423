package dev.countersign.it.differential.s3;

import java.util.Map;
import java.util.function.BiConsumer;

/** The settled differences between MinIO and the CP. Each excuses only what it names. */
enum Difference {
  /** Each server has its own names for owners, and its own tokens and URLs. */
  OWN_NAMES(".*", ignoring(".*(Owner|Initiator)\\..*|NextContinuationToken|Location")),

  /** MinIO adds the state of its cache to a marker. */
  MARKERS(
      "List.*",
      (minio, cp) -> {
        minio.replaceAll((path, value) -> value.replaceFirst("\\[minio_cache.*", ""));
        cp.remove("NextVersionIdMarker", "null");
      }),

  /** S3 names an object's checksum in a listing and after a copy, and its type wherever it does. */
  CHECKSUMS(
      ".*",
      leftOutByMinio(".*ChecksumType|.*\\.ChecksumAlgorithm\\.0|CopyObjectResult\\.Checksum.*")),

  /** S3 names the version that it copied, also if the request did not. */
  SOURCE_VERSION("CopyObject", leftOutByMinio("CopySourceVersionId")),

  /** S3 names the version whose tags it gives, and one that was not there to delete. */
  UNNAMED_VERSION("GetObjectTagging|DeleteObject", leftOutByMinio("VersionId")),

  /** MinIO leaves out a size of zero. */
  EMPTY_OBJECTS("GetObjectAttributes", (minio, cp) -> cp.remove("ObjectSize", "0")),

  /** A page has at most 1,000 parts in S3, and names its last part even if none follows. */
  PAGES_OF_PARTS(
      "ListParts",
      (minio, cp) -> {
        minio.replace("MaxParts", "10000", "1000");
        ignoring("NextPartNumberMarker").accept(minio, cp);
      }),

  /** S3 has NoSuchUpload for an upload that has ended. */
  REPEATED_ABORT("AbortMultipartUpload", instead("204", "404")),

  /** In S3, a client that lost the answer to a completion may repeat it. */
  REPEATED_COMPLETION("CompleteMultipartUpload", instead("404", "200")),

  /** RFC 9110 has conditions decided before a range. */
  CONDITION_BEFORE_RANGE("GetObject", instead("416", "304|412")),

  /** Only GetObject and HeadObject tell a delete marker from a missing version at the CP. */
  NAMED_MARKER("CopyObject|.*Tagging|GetObjectAttributes", instead("405", "404"));

  private interface Settlement extends BiConsumer<Map<String, String>, Map<String, String>> {}

  private final String operations;

  @SuppressWarnings("ImmutableEnumChecker")
  private final Settlement settlement;

  Difference(String operations, Settlement settlement) {
    this.operations = operations;
    this.settlement = settlement;
  }

  static void settleAll(Step step, Map<String, String> minio, Map<String, String> cp) {
    for (Difference difference : values()) {
      if (step.text().matches("(" + difference.operations + ")( .*)?")) {
        difference.settlement.accept(minio, cp);
      }
    }
  }

  private static Settlement ignoring(String paths) {
    return (minio, cp) -> {
      minio.keySet().removeIf(path -> path.matches(paths));
      cp.keySet().removeIf(path -> path.matches(paths));
    };
  }

  private static Settlement leftOutByMinio(String paths) {
    return (minio, cp) ->
        cp.keySet().removeIf(path -> path.matches(paths) && !minio.containsKey(path));
  }

  private static Settlement instead(String minioStatus, String cpStatus) {
    return (minio, cp) -> {
      if (minio.get("Status").equals(minioStatus) && cp.get("Status").matches(cpStatus)) {
        minio.clear();
        cp.clear();
      }
    };
  }
}
