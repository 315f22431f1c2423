package dev.countersign.client;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;

/** The content of a request. It is streamed, and opened once for each time that it is sent. */
public final class Body {
  public static final long UNKNOWN_LENGTH = -1;
  static final Body EMPTY = of(new byte[0]);

  /** Up to this size, sending a body twice is cheaper than asking for tokens beforehand. */
  private static final long SMALL_BYTES = 16 * 1024;

  /** Gives the content from its start. */
  @FunctionalInterface
  public interface Source {
    InputStream open() throws IOException;
  }

  private final Source source;
  private final long length;
  private final boolean repeatable;

  private Body(Source source, long length, boolean repeatable) {
    this.source = source;
    this.length = length;
    this.repeatable = repeatable;
  }

  public static Body of(byte[] bytes) {
    return repeatable(() -> new ByteArrayInputStream(bytes), bytes.length);
  }

  public static Body of(Path file) throws IOException {
    return repeatable(() -> Files.newInputStream(file), Files.size(file));
  }

  public static Body repeatable(Source source, long length) {
    return new Body(source, length, true);
  }

  /** Content that can be read only once. The stream is closed when it has been sent. */
  public static Body once(InputStream stream, long length) {
    return new Body(() -> stream, length, false);
  }

  InputStream open() throws IOException {
    return source.open();
  }

  long length() {
    return length;
  }

  boolean isRepeatable() {
    return repeatable;
  }

  boolean needsTokensFirst() {
    return !repeatable || length == UNKNOWN_LENGTH || length > SMALL_BYTES;
  }

  Body through(UnaryOperator<InputStream> filter) {
    return new Body(() -> filter.apply(source.open()), length, repeatable);
  }
}
