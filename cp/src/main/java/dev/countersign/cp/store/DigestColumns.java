package dev.countersign.cp.store;

import io.vertx.mutiny.sqlclient.Row;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@link Digests} to and from the columns {@code checksum}, {@code multipart_etag} and {@code
 * parts}, which the local store and the sidecar have alike. Each is text, or null.
 */
public final class DigestColumns {
  private DigestColumns() {}

  public static @Nullable String checksum(Digests digests) {
    return digests.checksum().map(Checksum::encoded).orElse(null);
  }

  public static @Nullable String multipartEtag(Digests digests) {
    return digests.multipartEtag().orElse(null);
  }

  /** Each part's size and any checksum, as in {@code 5242880 CRC32:3fRuVg==,17 CRC32:y/Q5Jg==}. */
  public static @Nullable String parts(Digests digests) {
    return digests.parts().isEmpty()
        ? null
        : digests.parts().stream()
            .map(part -> part.size() + part.checksum().map(sum -> " " + sum.encoded()).orElse(""))
            .collect(Collectors.joining(","));
  }

  public static Digests digests(Row row) {
    Digests listed = listed(row);
    String parts = row.getString("parts");
    return parts == null
        ? listed
        : new Digests(
            listed.checksum(),
            listed.multipartEtag(),
            Stream.of(parts.split(",")).map(DigestColumns::part).toList());
  }

  /** For a listing, which does not select the parts, since there may be 10,000 in a row. */
  public static Digests listed(Row row) {
    return new Digests(
        Optional.ofNullable(row.getString("checksum")).flatMap(Checksum::decode),
        Optional.ofNullable(row.getString("multipart_etag")),
        List.of());
  }

  private static Digests.Part part(String text) {
    String[] fields = text.split(" ", 2);
    return new Digests.Part(
        Long.parseLong(fields[0]),
        fields.length == 1 ? Optional.empty() : Checksum.decode(fields[1]));
  }
}
