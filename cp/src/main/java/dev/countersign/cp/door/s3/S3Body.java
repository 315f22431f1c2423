package dev.countersign.cp.door.s3;

import dev.countersign.cp.door.Uploads;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.Digesting;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.RequestBody;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * A request's content, without framing. Its stream fails unless all that was signed or stated of it
 * holds.
 */
final class S3Body {
  private static final String SIGNED_CHUNKS = "STREAMING-AWS4-HMAC-SHA256-PAYLOAD";
  private static final Set<String> CHUNKED =
      Set.of(SIGNED_CHUNKS, SIGNED_CHUNKS + "-TRAILER", "STREAMING-UNSIGNED-PAYLOAD-TRAILER");
  private static final int MAX_XML_BYTES = 2 * 1024 * 1024;

  /** Room for the framing of the smallest chunks that S3 allows. */
  private static final double FRAMING = 1.1;

  private static final int TRAILER_BYTES = 4096;

  private final S3Request request;
  private final String mode;
  private final Optional<ChecksumAlgorithm> algorithm;
  private Map<String, String> trailers = Map.of();
  private Optional<Checksum> verified = Optional.empty();

  /** On the request that completes an upload, a checksum is about the object and not the body. */
  S3Body(S3Request request, boolean hasOwnChecksum) {
    this.request = request;
    this.mode = request.payload().hash();
    if (mode.startsWith(SIGNED_CHUNKS) && request.payload().chunkSignatures().isEmpty()) {
      throw S3Error.INVALID_ARGUMENT.exception("signed chunks need Signature Version 4");
    }
    this.algorithm = hasOwnChecksum ? ChecksumHeaders.sent(request) : Optional.empty();
    if (!CHUNKED.contains(mode)
        && !mode.equals(Signatures.UNSIGNED)
        && !mode.matches("[0-9a-f]{64}")) {
      throw (mode.startsWith("STREAMING-") ? S3Error.NOT_IMPLEMENTED : S3Error.INVALID_ARGUMENT)
          .exception(Signatures.CONTENT_HASH + " is no SHA-256 and no supported mode");
    }
    if (!CHUNKED.contains(mode)
        && request
            .header("Content-Encoding")
            .filter(encoding -> encoding.contains("aws-chunked"))
            .isPresent()) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "an aws-chunked body needs a STREAMING mode in " + Signatures.CONTENT_HASH);
    }
  }

  Upload toUpload(Attributes attributes, Precondition precondition) {
    OptionalLong sent =
        request.payload().file().isPresent()
            ? OptionalLong.empty()
            : Uploads.length(request.http());
    return new Upload(
            attributes,
            stream(Upload.MAX_BYTES),
            CHUNKED.contains(mode) ? OptionalLong.of(decodedLength()) : sent,
            md5(),
            precondition)
        .withDigesting(new Digesting(algorithm, () -> Digests.of(verified)));
  }

  /** The body as XML with this root. */
  Uni<Element> xml(String root) {
    return xml(root, MAX_XML_BYTES);
  }

  Uni<Element> xml(String root, int maxBytes) {
    Multi<Buffer> content = Multi.createFrom().deferred(() -> stream(maxBytes));
    return JsonBody.inTime(
            content.collect().in(Buffer::buffer, Buffer::appendBuffer).map(Buffer::getBytes))
        .onFailure(TooLarge.class)
        .transform(
            tooLarge ->
                S3Error.MESSAGE_TOO_LONG.exception(
                    "a %s document may have at most %d bytes".formatted(root, maxBytes)))
        .invoke(
            bytes -> {
              if (md5().filter(md5 -> !md5.equals(Md5.of(bytes))).isPresent()) {
                throw new ChecksumMismatch();
              }
            })
        .map(bytes -> parse(bytes, root));
  }

  private Multi<Buffer> stream(long maxBytes) {
    Multi<Buffer> content =
        CHUNKED.contains(mode)
            ? unframed(maxBytes)
            : hashed(
                request
                    .payload()
                    .file()
                    .orElseGet(() -> RequestBody.stream(request.http(), maxBytes)));
    if (algorithm.isEmpty()) {
      return content;
    }
    ChecksumAlgorithm.Sum sum = algorithm.get().start();
    return Uploads.checked(
        content, chunk -> sum.update(chunk.getBytes()), () -> verify(sum.finish()));
  }

  private void verify(Checksum actual) {
    String header = ChecksumHeaders.header(actual.algorithm());
    if (!actual.value().equals(request.header(header).orElse(trailers.get(header)))) {
      throw ChecksumHeaders.mismatch(actual.algorithm());
    }
    verified = Optional.of(actual);
  }

  private Multi<Buffer> hashed(Multi<Buffer> body) {
    if (mode.equals(Signatures.UNSIGNED)) {
      return body;
    }
    MessageDigest digest = Sha256.start();
    return Uploads.checked(
        body,
        chunk -> digest.update(chunk.getBytes()),
        () -> {
          if (!HexFormat.of().formatHex(digest.digest()).equals(mode)) {
            throw S3Error.CONTENT_HASH_MISMATCH.exception(
                "the content does not match " + Signatures.CONTENT_HASH);
          }
        });
  }

  private Multi<Buffer> unframed(long maxBytes) {
    long length = decodedLength();
    if (length > maxBytes) {
      throw RequestBody.tooLarge(maxBytes);
    }
    AwsChunks chunks =
        new AwsChunks(
            request.payload().chunkSignatures().filter(any -> mode.startsWith(SIGNED_CHUNKS)));
    Multi<Buffer> content =
        RequestBody.stream(request.http(), (long) (maxBytes * FRAMING) + TRAILER_BYTES)
            .map(chunks::decode);
    return Uploads.ofLength(
        Uploads.checked(content, chunk -> {}, () -> trailers = chunks.finish()),
        length,
        () ->
            S3Error.INCOMPLETE_BODY.exception(
                "the content is not as long as x-amz-decoded-content-length says"));
  }

  private long decodedLength() {
    return request
        .header("x-amz-decoded-content-length")
        .filter(text -> text.matches("[0-9]{1,18}"))
        .map(Long::parseLong)
        .orElseThrow(
            () ->
                S3Error.MISSING_LENGTH.exception(
                    "an aws-chunked body needs x-amz-decoded-content-length"));
  }

  private Optional<String> md5() {
    return Optional.ofNullable(request.headers().get("Content-MD5"))
        .map(
            text -> {
              if (!text.matches("[A-Za-z0-9+/]{22}==")) {
                throw S3Error.INVALID_DIGEST.exception("Content-MD5 must be 16 bytes in base64");
              }
              return HexFormat.of().formatHex(Base64.getDecoder().decode(text));
            });
  }

  private static Element parse(byte[] bytes, String root) {
    try {
      return Optional.of(Element.parse(bytes))
          .filter(element -> element.name().equals(root))
          .orElseThrow(() -> new InvalidInputException("the XML's root must be " + root));
    } catch (InvalidInputException e) {
      throw S3Error.MALFORMED_XML.exception(String.valueOf(e.getMessage()));
    }
  }
}
