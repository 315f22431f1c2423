package dev.countersign.cp.door;

import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.EntityTags;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ObjectInfo;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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

  /** The ETags in a header's list, without their quotes. */
  public static Set<String> listed(String header) {
    return Stream.of(header.split(",", -1))
        .map(etag -> unquoted(etag.strip()))
        .collect(Collectors.toSet());
  }

  /** The content with an ETag that no client will mistake for an MD5 unless it is one. */
  public static Content marked(Content content) {
    return content.withEtag(
        EntityTags.shown(
            content.digests().multipartEtag().orElse(content.etag()),
            content.joined(),
            content.size(),
            content.stored().modified()));
  }

  /** For an object that is no manifest. */
  public static String marked(ObjectInfo object) {
    return EntityTags.shown(object.entityTag(), false, object.size(), object.modified());
  }

  public static String marked(Entry.OfObject entry) {
    return EntityTags.shown(
        entry
            .whole()
            .map(Attributes.Whole::etag)
            .or(entry.digests()::multipartEtag)
            .orElse(entry.etag()),
        entry.whole().isPresent(),
        entry.size(),
        entry.modified());
  }
}
