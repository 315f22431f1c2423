package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/**
 * Adds to one key's history and removes from it at random, through S3, in a versioned bucket. So it
 * knows every version that the key must have, but for the one unanswered request.
 */
final class HistoryWriter {
  private static final List<Integer> SIZES = List.of(1, 2_000, 20_000, 200_000);
  private static final int MAX_STEPS = 8;

  private final String bucket;
  private final String key;
  private final Random random;

  /** The content of each step from the oldest on, as last answered and as last sent. */
  private List<String> answered = List.of();

  private List<String> sent = List.of();
  private List<String> ids = new ArrayList<>();
  private Optional<Consumer<S3Client>> unansweredCompletion = Optional.empty();

  HistoryWriter(String bucket, int number, long seed) {
    this.bucket = bucket;
    this.key = "writer" + number;
    this.random = new Random(seed);
  }

  /** Ends when the connection breaks. */
  void write(S3Client s3, AtomicInteger acknowledged) {
    try {
      while (true) {
        writeOnce(s3);
        answered = sent;
        acknowledged.incrementAndGet();
      }
    } catch (SdkClientException e) {
      assertThat(e).hasCauseInstanceOf(IOException.class);
    }
  }

  /**
   * Checks the key's history, and goes on from there. A completion that was cut off is repeated.
   */
  void check(S3Client s3) {
    History stored = History.read(s3, bucket, key);
    assertThat(stored.contents()).as("versions of %s", key).isIn(answered, sent);
    if (unansweredCompletion.isPresent() && stored.contents().equals(answered)) {
      unansweredCompletion.get().accept(s3);
      stored = History.read(s3, bucket, key);
      assertThat(stored.contents()).as("after completing %s again", key).isEqualTo(sent);
    }
    unansweredCompletion = Optional.empty();
    answered = stored.contents();
    sent = answered;
    ids = new ArrayList<>(stored.ids());
  }

  private void writeOnce(S3Client s3) {
    int choice = random.nextInt(6);
    int step = ids.isEmpty() ? -1 : random.nextInt(ids.size());
    if (step >= 0 && (choice == 0 || ids.size() >= MAX_STEPS)) {
      remove(s3, step);
    } else if (step >= 0 && choice == 1 && !answered.get(step).equals(History.MARKER)) {
      restore(s3, step);
    } else if (choice == 2) {
      expect(History.MARKER);
      ids.add(s3.deleteObject(delete -> delete.bucket(bucket).key(key)).versionId());
    } else if (choice == 3) {
      String text = anyText();
      expect(Texts.md5(text));
      ids.add(
          s3.putObject(put -> put.bucket(bucket).key(key), RequestBody.fromString(text))
              .versionId());
    } else {
      uploadInParts(s3, anyText());
    }
  }

  private void remove(S3Client s3, int step) {
    sent = new ArrayList<>(answered);
    sent.remove(step);
    String id = ids.remove(step);
    s3.deleteObject(delete -> delete.bucket(bucket).key(key).versionId(id));
  }

  private void restore(S3Client s3, int step) {
    expect(answered.get(step));
    String id = ids.get(step);
    ids.add(
        s3.copyObject(
                copy ->
                    copy.sourceBucket(bucket)
                        .sourceKey(key)
                        .sourceVersionId(id)
                        .destinationBucket(bucket)
                        .destinationKey(key))
            .versionId());
  }

  private void uploadInParts(S3Client s3, String text) {
    String upload = s3.createMultipartUpload(begin -> begin.bucket(bucket).key(key)).uploadId();
    String etag =
        s3.uploadPart(
                part -> part.bucket(bucket).key(key).uploadId(upload).partNumber(1),
                RequestBody.fromString(text))
            .eTag();
    CompletedPart part = CompletedPart.builder().partNumber(1).eTag(etag).build();
    expect(Texts.md5(text));
    unansweredCompletion = Optional.of(client -> complete(client, upload, part));
    ids.add(complete(s3, upload, part));
    unansweredCompletion = Optional.empty();
  }

  private String complete(S3Client s3, String upload, CompletedPart part) {
    return s3.completeMultipartUpload(
            done ->
                done.bucket(bucket)
                    .key(key)
                    .uploadId(upload)
                    .multipartUpload(all -> all.parts(part)))
        .versionId();
  }

  private void expect(String content) {
    sent = new ArrayList<>(answered);
    sent.add(content);
  }

  private String anyText() {
    return Texts.of(random.nextLong(), SIZES.get(random.nextInt(SIZES.size())));
  }
}
