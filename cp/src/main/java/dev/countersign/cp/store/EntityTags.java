package dev.countersign.cp.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;

/** The ETags that S3 and WebDAV show, which no client mistakes for an MD5 unless they are one. */
public final class EntityTags {
  private EntityTags() {}

  /**
   * S3's clients take an ETag with a dash for that of a multipart upload, and do not check it.
   *
   * @param etag empty if it is not known
   * @param joined whether the bytes come from a large object's segments
   */
  public static String shown(String etag, boolean joined, long size, Instant modified) {
    if (etag.isEmpty()) {
      return Md5.of((size + " " + modified.getEpochSecond()).getBytes(UTF_8)) + "-1";
    }
    return joined ? etag + "-1" : etag;
  }

  /**
   * A dynamic large object's ETag is not stored, so this gives one that stands for its manifest.
   */
  static String of(ObjectInfo object) {
    Attributes attributes = object.attributes();
    if (attributes.segmentPrefix().isPresent()) {
      return Md5.of((attributes.segmentPrefix().get() + " " + object.modified()).getBytes(UTF_8));
    }
    String etag = attributes.whole().map(Attributes.Whole::etag).orElse(object.entityTag());
    return shown(etag, attributes.whole().isPresent(), object.size(), object.modified());
  }
}
