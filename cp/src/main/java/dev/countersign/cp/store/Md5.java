package dev.countersign.cp.store;

import io.smallrye.mutiny.Uni;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;

/** MD5, which the Swift API uses for ETags. Nothing relies on it for security. */
public final class Md5 {
  private Md5() {}

  public static MessageDigest start() {
    try {
      return MessageDigest.getInstance("MD5");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime has no MD5", e);
    }
  }

  public static String finish(MessageDigest digest) {
    return HexFormat.of().formatHex(digest.digest());
  }

  /** The object with its MD5, for which it is read if the store does not know that yet. */
  public static Uni<ObjectInfo> known(Store store, ObjectInfo object) {
    if (object.md5().isPresent()) {
      return Uni.createFrom().item(object);
    }
    return store
        .read(object, List.of(ByteRange.all(object.size())))
        .collect()
        .in(Md5::start, (digest, chunk) -> digest.update(chunk.getBytes()))
        .map(digest -> object.withEtag(finish(digest)));
  }

  public static String of(byte[] bytes) {
    return HexFormat.of().formatHex(start().digest(bytes));
  }
}
