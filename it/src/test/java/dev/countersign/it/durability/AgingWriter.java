package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ExpirationStatus;
import software.amazon.awssdk.services.s3.model.LifecycleRule;

/** Overwrites one key again and again, while a lifecycle rule removes its noncurrent versions. */
final class AgingWriter {
  private static final String KEY = "aging";

  private final String bucket;
  private int answered;
  private int sent;
  private volatile boolean ruleIsAtWork;

  AgingWriter(String bucket) {
    this.bucket = bucket;
  }

  void setRule(S3Client s3) {
    LifecycleRule rule =
        LifecycleRule.builder()
            .status(ExpirationStatus.ENABLED)
            .filter(filter -> filter.prefix(KEY))
            .noncurrentVersionExpiration(after -> after.noncurrentDays(1))
            .build();
    s3.putBucketLifecycleConfiguration(
        put -> put.bucket(bucket).lifecycleConfiguration(all -> all.rules(rule)));
  }

  /** Whether the rule has begun to remove what {@link #write} is writing. */
  boolean ruleIsAtWork() {
    return ruleIsAtWork;
  }

  /** Ends when the connection breaks. */
  void write(S3Client s3) {
    try {
      for (int written = 1; ; written++) {
        s3.putObject(put -> put.bucket(bucket).key(KEY), RequestBody.fromString(text(++sent)));
        answered = sent;
        ruleIsAtWork |= countVersions(s3) < written;
      }
    } catch (SdkClientException e) {
      assertThat(e).hasCauseInstanceOf(IOException.class);
    }
  }

  /** The rule finishes its work after the restart, and leaves the newest version. */
  void check(S3Client s3) {
    await().until(() -> countVersions(s3) <= 1);
    assertThat(s3.getObjectAsBytes(get -> get.bucket(bucket).key(KEY)).asUtf8String())
        .isIn(text(answered), text(sent));
    ruleIsAtWork = false;
  }

  private int countVersions(S3Client s3) {
    return s3.listObjectVersions(list -> list.bucket(bucket).prefix(KEY)).versions().size();
  }

  private static String text(int number) {
    return Texts.of(number, 100);
  }
}
