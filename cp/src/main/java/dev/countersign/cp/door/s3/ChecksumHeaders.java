package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.ChecksumScheme;
import io.vertx.core.MultiMap;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Checksums to and from S3's headers and XML. */
public final class ChecksumHeaders {
  private static final String ALGORITHM = "x-amz-checksum-algorithm";
  static final String TYPE = "x-amz-checksum-type";

  private static final String COMPOSITE = "COMPOSITE";
  private static final String FULL_OBJECT = "FULL_OBJECT";

  private ChecksumHeaders() {}

  public static String header(ChecksumAlgorithm algorithm) {
    return "x-amz-checksum-" + algorithm.name().toLowerCase(Locale.ROOT);
  }

  public static S3Exception mismatch(ChecksumAlgorithm algorithm) {
    return S3Error.BAD_DIGEST.exception(
        "the content does not match its " + algorithm + " checksum");
  }

  public static void write(MultiMap headers, Checksum checksum) {
    headers
        .set(header(checksum.algorithm()), checksum.value())
        .set(TYPE, type(checksum.isComposite()));
  }

  static void write(MultiMap headers, ChecksumScheme scheme) {
    headers.set(ALGORITHM, scheme.algorithm().name()).set(TYPE, type(scheme.composite()));
  }

  /** Adds the checksum of a whole object to an answer. */
  static ObjectNode write(ObjectNode result, Optional<Checksum> checksum) {
    checksum.ifPresent(
        sum -> writeValue(result, checksum).put("ChecksumType", type(sum.isComposite())));
    return result;
  }

  /** Adds the checksum of a part, which has no type. */
  static ObjectNode writeValue(ObjectNode result, Optional<Checksum> checksum) {
    checksum.ifPresent(sum -> result.put(element(sum.algorithm()), sum.value()));
    return result;
  }

  /** Adds what a listing tells of an object's checksum. */
  public static ObjectNode writeListed(ObjectNode entry, Optional<Checksum> checksum) {
    return writeScheme(
        entry, checksum.map(sum -> new ChecksumScheme(sum.algorithm(), sum.isComposite())));
  }

  static ObjectNode writeScheme(ObjectNode entry, Optional<ChecksumScheme> scheme) {
    scheme.ifPresent(
        known ->
            entry
                .put("ChecksumAlgorithm", known.algorithm().name())
                .put("ChecksumType", type(known.composite())));
    return entry;
  }

  static String element(ChecksumAlgorithm algorithm) {
    return "Checksum" + algorithm;
  }

  static String type(boolean composite) {
    return composite ? COMPOSITE : FULL_OBJECT;
  }

  /** The algorithm of the checksum that comes in a header or a trailer. */
  static Optional<ChecksumAlgorithm> sent(S3Request request) {
    List<ChecksumAlgorithm> sent =
        Stream.concat(
                request.header("x-amz-trailer").stream().map(ChecksumHeaders::inTrailer),
                Stream.of(ChecksumAlgorithm.values())
                    .filter(known -> request.header(header(known)).isPresent()))
            .toList();
    if (sent.size() > 1) {
      throw S3Error.INVALID_ARGUMENT.exception("send one checksum, in a header or a trailer");
    }
    return sent.stream().findFirst();
  }

  /** The algorithm that a copy, or the start of an upload, asks for. */
  static Optional<ChecksumAlgorithm> requested(S3Request request) {
    String rule = ALGORITHM + " must be one of " + Arrays.toString(ChecksumAlgorithm.values());
    return request
        .header(ALGORITHM)
        .map(
            name ->
                ChecksumAlgorithm.named(name)
                    .orElseThrow(() -> S3Error.INVALID_REQUEST.exception(rule)));
  }

  /** What the start of an upload asks for. */
  static Optional<ChecksumScheme> scheme(S3Request request) {
    Optional<ChecksumAlgorithm> algorithm = requested(request);
    Optional<Boolean> composite = asksForComposite(request);
    if (algorithm.isEmpty() && composite.isPresent()) {
      throw S3Error.INVALID_REQUEST.exception(TYPE + " needs " + ALGORITHM);
    }
    return algorithm.map(known -> scheme(known, composite.orElse(mayBeComposite(known))));
  }

  /** Empty if the request names no type. */
  static Optional<Boolean> asksForComposite(S3Request request) {
    Optional<String> type = request.header(TYPE).map(text -> text.toUpperCase(Locale.ROOT));
    if (!List.of(COMPOSITE, FULL_OBJECT).contains(type.orElse(COMPOSITE))) {
      throw S3Error.INVALID_REQUEST.exception(TYPE + " must be COMPOSITE or FULL_OBJECT");
    }
    return type.map(COMPOSITE::equals);
  }

  private static ChecksumScheme scheme(ChecksumAlgorithm algorithm, boolean composite) {
    if (composite ? !mayBeComposite(algorithm) : algorithm.crc().isEmpty()) {
      throw S3Error.INVALID_REQUEST.exception(
          "a %s checksum cannot have the type %s".formatted(algorithm, type(composite)));
    }
    return new ChecksumScheme(algorithm, composite);
  }

  private static boolean mayBeComposite(ChecksumAlgorithm algorithm) {
    return algorithm != ChecksumAlgorithm.CRC64NVME;
  }

  private static ChecksumAlgorithm inTrailer(String trailer) {
    return Stream.of(ChecksumAlgorithm.values())
        .filter(known -> header(known).equalsIgnoreCase(trailer))
        .findFirst()
        .orElseThrow(() -> S3Error.NOT_IMPLEMENTED.exception("the only trailer is one checksum"));
  }
}
