package dev.countersign.client;

import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Text;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** Counts and hashes the bytes that are read through it. MD5 is Swift's check for accidents. */
final class HashingInputStream extends FilterInputStream {
  private static final int BUFFER_BYTES = 64 << 10;

  private final MessageDigest digest;
  private final long total;
  private final Progress progress;
  private long count;

  HashingInputStream(InputStream source, long total, Progress progress) {
    super(source);
    this.total = total;
    this.progress = progress;
    try {
      digest = MessageDigest.getInstance("MD5");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime has no MD5", e);
    }
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int read = in.read(into, offset, length);
    if (read > 0) {
      digest.update(into, offset, read);
      count += read;
      progress.update(count, total);
    }
    return read;
  }

  void copyTo(OutputStream target) throws IOException {
    byte[] buffer = new byte[BUFFER_BYTES];
    for (int read; (read = read(buffer, 0, buffer.length)) >= 0; ) {
      target.write(buffer, 0, read);
    }
  }

  long count() {
    return count;
  }

  /** Can be called once, after the last byte. */
  String md5() {
    return HexFormat.of().formatHex(digest.digest());
  }

  /** Holds the bytes against an ETag, which a proxy on the way may have quoted or weakened. */
  void check(String etag) throws CountersignException {
    String stated = etag.replaceAll("^(W/)?\"|\"$", "");
    String actual = md5();
    if (!actual.equalsIgnoreCase(stated)) {
      throw new CountersignException(
          Kind.CORRUPT,
          "the content has the MD5 %s, but the CP states %s"
              .formatted(actual, stated.isEmpty() ? "none" : Text.abridged(stated)));
    }
  }
}
