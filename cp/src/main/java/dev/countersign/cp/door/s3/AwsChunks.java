package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.buffer.Buffer;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Takes the {@code aws-chunked} framing off a body, in whatever pieces that arrives. */
final class AwsChunks {
  private static final int MAX_LINE = 256;
  private static final int MAX_TRAILER_LINES = 8;
  private static final String TRAILER_SIGNATURE = "x-amz-trailer-signature";
  private static final Pattern HEAD =
      Pattern.compile("([0-9a-fA-F]{1,12})(?:;chunk-signature=([0-9a-f]{64}))?");

  private enum Expecting {
    HEAD,
    DATA,
    END_OF_DATA,
    TRAILER
  }

  private final Optional<Signatures> signatures;
  private final MessageDigest digest = Sha256.start();
  private final StringBuilder line = new StringBuilder();
  private final Map<String, String> trailers = new TreeMap<>();
  private Expecting expecting = Expecting.HEAD;
  private String signature = "";
  private long remaining;
  private int trailerLines;

  /** With no signatures, the chunks are unsigned. */
  AwsChunks(Optional<Signatures> signatures) {
    this.signatures = signatures;
  }

  /** The content in this piece. It counts only once {@link #finish} has returned. */
  Buffer decode(Buffer piece) {
    Buffer content = Buffer.buffer(piece.length());
    int at = 0;
    while (at < piece.length()) {
      if (expecting == Expecting.DATA) {
        byte[] data = piece.getBytes(at, at + (int) Math.min(remaining, piece.length() - at));
        content.appendBytes(data);
        signatures.ifPresent(any -> digest.update(data));
        at += data.length;
        remaining -= data.length;
        expecting = remaining == 0 ? Expecting.END_OF_DATA : Expecting.DATA;
      } else {
        readFraming((char) piece.getUnsignedByte(at++));
      }
    }
    return content;
  }

  /** Checks that the body was whole, and gives its trailers by lower-case name. */
  Map<String, String> finish() {
    if (expecting != Expecting.TRAILER || !line.isEmpty()) {
      throw malformed("it ends before its last chunk");
    }
    String trailerSignature = requireNonNullElse(trailers.remove(TRAILER_SIGNATURE), "");
    if (!trailers.isEmpty()) {
      String signed =
          trailers.entrySet().stream()
              .map(trailer -> trailer.getKey() + ":" + trailer.getValue() + "\n")
              .collect(Collectors.joining());
      signatures.ifPresent(chain -> chain.checkTrailer(trailerSignature, signed));
    }
    return trailers;
  }

  private void readFraming(char next) {
    if (next != '\n') {
      if (line.append(next).length() > MAX_LINE) {
        throw malformed("a line has more than " + MAX_LINE + " bytes");
      }
      return;
    }
    String text = line.toString().replaceFirst("\r\\z", "");
    line.setLength(0);
    switch (expecting) {
      case HEAD -> startChunk(text);
      case TRAILER -> readTrailer(text);
      default -> endChunk(text);
    }
  }

  private void startChunk(String head) {
    Matcher parts = HEAD.matcher(head);
    if (!parts.matches()) {
      throw malformed("a chunk does not start with its size");
    }
    remaining = Long.parseLong(parts.group(1), 16);
    signature = requireNonNullElse(parts.group(2), "");
    expecting = remaining == 0 ? Expecting.TRAILER : Expecting.DATA;
    if (remaining == 0) {
      checkSignature();
    }
  }

  private void endChunk(String rest) {
    if (!rest.isEmpty()) {
      throw malformed("a chunk is longer than it says");
    }
    checkSignature();
    expecting = Expecting.HEAD;
  }

  private void readTrailer(String text) {
    String[] parts = text.split(":", 2);
    if (++trailerLines > MAX_TRAILER_LINES
        || (!text.isEmpty()
            && (parts.length != 2
                || trailers.put(parts[0].toLowerCase(Locale.ROOT), parts[1].trim()) != null))) {
      throw malformed("its trailer is not a few distinct headers");
    }
  }

  private void checkSignature() {
    signatures.ifPresent(chain -> chain.checkChunk(signature, digest.digest()));
  }

  private static S3Exception malformed(String why) {
    return S3Error.INCOMPLETE_BODY.exception("the aws-chunked body is malformed: " + why);
  }
}
