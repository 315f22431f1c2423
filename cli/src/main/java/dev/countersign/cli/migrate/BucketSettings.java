package dev.countersign.cli.migrate;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.s3.S3Bucket;
import dev.countersign.cli.s3.S3Exception;
import dev.countersign.cli.s3.XmlElement;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Output;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Copies a bucket's settings. Versioning and object lock come before its objects. The rest comes
 * after them, so that no rule expires or retains a version on its way.
 */
final class BucketSettings {
  private static final String VERSIONING = "VersioningConfiguration";
  private static final String LOCK = "ObjectLockConfiguration";

  /** By subresource, with the root of its document. */
  private static final Map<String, String> RULES =
      Map.of(
          "tagging", "Tagging", "cors", "CORSConfiguration", "lifecycle", "LifecycleConfiguration");

  private final S3Bucket source;
  private final S3Bucket target;
  private final String versioning;

  private BucketSettings(S3Bucket source, S3Bucket target, String versioning) {
    this.source = source;
    this.target = target;
    this.versioning = versioning;
  }

  /** With {@code currentOnly}, the source counts as one that has never had versions. */
  static BucketSettings read(S3Bucket source, S3Bucket target, boolean currentOnly)
      throws IOException {
    Optional<XmlElement> versioning =
        currentOnly ? Optional.empty() : source.settings().find("versioning", VERSIONING);
    return new BucketSettings(source, target, versioning.map(it -> it.text("Status")).orElse(""));
  }

  boolean hasVersions() {
    return versioning.matches("Enabled|Suspended");
  }

  void prepareTarget() throws IOException {
    if (!hasVersions()) {
      return;
    }
    try {
      setVersioning("Enabled");
      if (lockOf(source).isPresent() && lockOf(target).isEmpty()) {
        XmlElement enabled = XmlElement.of("ObjectLockEnabled", "Enabled");
        target.settings().put("object-lock", XmlElement.of(LOCK, List.of(enabled)));
      }
    } catch (S3Exception refused) {
      Failure cause = Failure.of(refused);
      throw new Failure(
          cause.code(), cause.text() + "; " + CopyOptions.CURRENT_ONLY + " leaves versions behind");
    }
  }

  /** A setting that the destination has already stays as it is. */
  static Batch.Summary copyTheRest(List<BucketSettings> buckets, Output output) throws IOException {
    return Batch.run(
        output,
        1,
        batch -> {
          for (BucketSettings bucket : buckets) {
            bucket.addTheRest(batch);
          }
        });
  }

  private void addTheRest(Batch batch) throws IOException {
    for (Map.Entry<String, String> rules : RULES.entrySet()) {
      add(batch, rules.getKey(), () -> copyIfAbsent(rules.getKey(), rules.getValue()));
    }
    if (hasVersions()) {
      add(batch, "object-lock", this::copyDefaultRetention);
    }
    if (versioning.equals("Suspended")) {
      add(batch, "versioning", () -> setVersioning(versioning));
    }
  }

  private interface Step {
    void run() throws IOException;
  }

  private void add(Batch batch, String setting, Step step) throws IOException {
    batch.add(
        "%s, its %s setting".formatted(source.name(), setting),
        0,
        progress -> {
          step.run();
          return 0;
        });
  }

  private void copyIfAbsent(String setting, String root) throws IOException {
    Optional<XmlElement> wanted = source.settings().find(setting, root);
    if (wanted.isPresent() && target.settings().find(setting, root).isEmpty()) {
      target.settings().put(setting, withoutExtensions(wanted.get()));
    }
  }

  /** MinIO notes the time of a change among the rules. */
  private static XmlElement withoutExtensions(XmlElement document) {
    return XmlElement.of(
        document.name(),
        document.children().stream().filter(it -> !it.name().equals("ExpiryUpdatedAt")).toList());
  }

  private void copyDefaultRetention() throws IOException {
    Optional<XmlElement> wanted = lockOf(source).filter(BucketSettings::hasRule);
    if (wanted.isPresent() && lockOf(target).filter(BucketSettings::hasRule).isEmpty()) {
      target.settings().put("object-lock", wanted.get());
    }
  }

  private void setVersioning(String status) throws IOException {
    target
        .settings()
        .put("versioning", XmlElement.of(VERSIONING, List.of(XmlElement.of("Status", status))));
  }

  private static Optional<XmlElement> lockOf(S3Bucket bucket) throws IOException {
    return bucket
        .settings()
        .find("object-lock", LOCK)
        .filter(lock -> lock.text("ObjectLockEnabled").equals("Enabled"));
  }

  private static boolean hasRule(XmlElement lock) {
    return !lock.all("Rule").isEmpty();
  }
}
