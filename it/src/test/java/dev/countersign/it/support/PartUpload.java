package dev.countersign.it.support;

import java.util.function.Consumer;
import java.util.stream.IntStream;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumAlgorithm;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;

/** One multipart upload through an S3 client. */
public record PartUpload(S3Client s3, String bucket, String key, String id) {
  /** The least that a part other than the last may hold. */
  public static final String FIVE_MIB = "12345678".repeat(5 << 17);

  public static PartUpload start(S3Client s3, String bucket, String key) {
    return start(s3, bucket, key, request -> {});
  }

  public static PartUpload start(
      S3Client s3,
      String bucket,
      String key,
      Consumer<CreateMultipartUploadRequest.Builder> details) {
    String id =
        s3.createMultipartUpload(request -> details.accept(request.bucket(bucket).key(key)))
            .uploadId();
    return new PartUpload(s3, bucket, key, id);
  }

  /** Sends these parts, and completes the upload. */
  public CompleteMultipartUploadResponse finish(String... parts) {
    return complete(
        IntStream.range(0, parts.length)
            .mapToObj(i -> part(i + 1, parts[i]))
            .toArray(CompletedPart[]::new));
  }

  public CompletedPart part(int number, String text) {
    return part(number, text, request -> {});
  }

  public CompletedPart part(int number, String text, ChecksumAlgorithm algorithm) {
    return part(number, text, request -> request.checksumAlgorithm(algorithm));
  }

  public CompletedPart part(int number, String text, Consumer<UploadPartRequest.Builder> details) {
    String etag =
        s3.uploadPart(
                request ->
                    details.accept(request.bucket(bucket).key(key).uploadId(id).partNumber(number)),
                RequestBody.fromString(text))
            .eTag();
    return CompletedPart.builder().partNumber(number).eTag(etag).build();
  }

  public CompleteMultipartUploadResponse complete(CompletedPart... parts) {
    return complete(request -> {}, parts);
  }

  public CompleteMultipartUploadResponse complete(
      Consumer<CompleteMultipartUploadRequest.Builder> details, CompletedPart... parts) {
    return s3.completeMultipartUpload(
        request ->
            details.accept(
                request
                    .bucket(bucket)
                    .key(key)
                    .uploadId(id)
                    .multipartUpload(list -> list.parts(parts))));
  }

  public void abort() {
    s3.abortMultipartUpload(request -> request.bucket(bucket).key(key).uploadId(id));
  }
}
