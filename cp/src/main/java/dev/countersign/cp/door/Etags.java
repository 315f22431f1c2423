package dev.countersign.cp.door;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.Md5;
import java.time.Instant;

/** ETags, which Swift writes bare and everyone else in quotes. */
public final class Etags {
  private Etags() {}

  public static String quoted(String etag) {
    return '"' + etag + '"';
  }

  public static String unquoted(String etag) {
    return etag.length() >= 2 && etag.startsWith("\"") && etag.endsWith("\"")
        ? etag.substring(1, etag.length() - 1)
        : etag;
  }

  /** The content with an ETag that no client will mistake for an MD5 unless it is one. */
  public static Content marked(Content content) {
    return content.withEtag(
        marked(content.etag(), content.joined(), content.size(), content.stored().modified()));
  }

  public static String marked(Entry.OfObject entry) {
    return marked(
        entry.whole().map(Attributes.Whole::etag).orElse(entry.etag()),
        entry.whole().isPresent(),
        entry.size(),
        entry.modified());
  }

  /** S3's clients take an ETag with a dash for that of a multipart upload, and do not check it. */
  private static String marked(String etag, boolean joined, long size, Instant modified) {
    if (etag.isEmpty()) {
      return Md5.of((size + " " + modified.getEpochSecond()).getBytes(UTF_8)) + "-1";
    }
    return joined ? etag + "-1" : etag;
  }
}
