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

  /** The upload's id, then each part's size and any checksum: {@code ID,17 CRC32:y/Q5Jg==}. */
  public static @Nullable String parts(Digests digests) {
    Stream<String> parts = digests.parts().stream().map(DigestColumns::text);
    return digests
        .uploadId()
        .map(id -> Stream.concat(Stream.of(id), parts).collect(Collectors.joining(",")))
        .orElse(null);
  }

  public static Digests digests(Row row) {
    Digests listed = listed(row);
    String parts = row.getString("parts");
    if (parts == null) {
      return listed;
    }
    List<String> fields = List.of(parts.split(","));
    return new Digests(
        listed.checksum(),
        listed.multipartEtag(),
        Optional.of(fields.get(0)),
        fields.stream().skip(1).map(DigestColumns::part).toList());
  }

  /** For a listing, which does not select the parts, since there may be 10,000 in a row. */
  public static Digests listed(Row row) {
    return new Digests(
        Optional.ofNullable(row.getString("checksum")).flatMap(Checksum::decode),
        Optional.ofNullable(row.getString("multipart_etag")),
        Optional.empty(),
        List.of());
  }

  private static String text(Digests.Part part) {
    return part.size() + part.checksum().map(sum -> " " + sum.encoded()).orElse("");
  }

  private static Digests.Part part(String text) {
    String[] fields = text.split(" ", 2);
    return new Digests.Part(
        Long.parseLong(fields[0]),
        fields.length == 1 ? Optional.empty() : Checksum.decode(fields[1]));
  }
}
