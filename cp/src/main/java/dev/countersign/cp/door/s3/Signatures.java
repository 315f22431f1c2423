package dev.countersign.cp.door.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.name.Name;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Text;
import dev.countersign.service.http.Query;
import dev.countersign.service.secret.Hmac;
import io.vertx.core.MultiMap;
import java.security.MessageDigest;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Checks a request's signature, and then the chain of its chunks' signatures, which starts there.
 */
final class Signatures {
  static final String CONTENT_HASH = "x-amz-content-sha256";
  static final String UNSIGNED = "UNSIGNED-PAYLOAD";

  private static final String EMPTY_HASH = hex(Sha256.start().digest());

  private final SignatureV4 claim;
  private final byte[] key;
  private String last;

  Signatures(SignatureV4 claim, String secret) {
    this.claim = claim;
    this.key = keyFor(secret, claim.scope());
    this.last = claim.signature();
  }

  /** The signature of a form's policy. */
  static String sign(String secret, String scope, String policy) {
    return hex(Hmac.sha256(keyFor(secret, scope), policy));
  }

  void checkRequest(String method, String rawPath, Query query, MultiMap headers) {
    checkCoverage(query, headers);
    String rest =
        String.join(
            "\n",
            canonicalQuery(query),
            canonicalHeaders(headers),
            String.join(";", claim.signedHeaders()),
            payloadHash(query, headers));
    // Some signers take the path as they send it, and others encode it anew. Both name one object.
    boolean matches =
        Stream.of(rawPath, PercentCoding.encodePath(Name.decode(rawPath)))
            .distinct()
            .anyMatch(
                path ->
                    isSignature(claim.signature(), "", hash(method + "\n" + path + "\n" + rest)));
    if (!matches) {
      throw mismatch("the request");
    }
  }

  void checkChunk(String signature, byte[] sha256) {
    checkNext("a chunk", signature, "-PAYLOAD", EMPTY_HASH + "\n" + hex(sha256));
  }

  void checkTrailer(String signature, String trailer) {
    checkNext("the trailer", signature, "-TRAILER", hash(trailer));
  }

  /** What the signature says about the body: its SHA-256, or the name of a mode. */
  String payloadHash(Query query, MultiMap headers) {
    if (claim.signedHeaders().contains(CONTENT_HASH) || !claim.isPresigned()) {
      return Optional.ofNullable(headers.get(CONTENT_HASH))
          .orElseThrow(
              () -> S3Error.INVALID_ARGUMENT.exception("a signed request needs " + CONTENT_HASH));
    }
    return query.has("X-Amz-Content-Sha256") ? query.get("X-Amz-Content-Sha256") : UNSIGNED;
  }

  /** Whatever can change what a request does must be signed, or a presigned URL could do more. */
  private void checkCoverage(Query query, MultiMap headers) {
    if (query.repeatsAName()) {
      throw S3Error.INVALID_ARGUMENT.exception("a query parameter stands twice");
    }
    Stream.concat(
            Stream.of("host"),
            headers.names().stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .filter(name -> name.startsWith("x-amz-") && !name.equals(CONTENT_HASH)))
        .filter(name -> !claim.signedHeaders().contains(name))
        .findFirst()
        .ifPresent(
            name -> {
              throw S3Error.ACCESS_DENIED.exception(
                  "the header " + Text.abridged(name) + " is not signed");
            });
  }

  private void checkNext(String what, String signature, String kind, String hashes) {
    if (!isSignature(signature, kind, last + "\n" + hashes)) {
      throw mismatch(what);
    }
    last = signature;
  }

  private boolean isSignature(String given, String kind, String subject) {
    String expected =
        hex(
            Hmac.sha256(
                key,
                String.join(
                    "\n", SignatureV4.ALGORITHM + kind, claim.date(), claim.scope(), subject)));
    return MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
  }

  private String canonicalHeaders(MultiMap headers) {
    return claim.signedHeaders().stream()
        .map(
            name ->
                name
                    + ":"
                    + headers.getAll(name).stream()
                        .map(value -> value.trim().replaceAll("[ \\t]+", " "))
                        .collect(Collectors.joining(","))
                    + "\n")
        .collect(Collectors.joining());
  }

  private static byte[] keyFor(String secret, String scope) {
    byte[] key = ("AWS4" + secret).getBytes(UTF_8);
    for (String part : scope.split("/", -1)) {
      key = Hmac.sha256(key, part);
    }
    return key;
  }

  private static String canonicalQuery(Query query) {
    return query.names().stream()
        .filter(name -> !name.equals("X-Amz-Signature"))
        .sorted(Comparator.comparing(PercentCoding::encode))
        .map(name -> PercentCoding.encode(name) + "=" + PercentCoding.encode(query.get(name)))
        .collect(Collectors.joining("&"));
  }

  /** The text has one character for each byte that was received. */
  private static String hash(String text) {
    return hex(Sha256.start().digest(text.getBytes(ISO_8859_1)));
  }

  private static String hex(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }

  private static S3Exception mismatch(String what) {
    return S3Error.SIGNATURE_MISMATCH.exception(
        "the signature of " + what + " is not the one that its key gives");
  }
}
