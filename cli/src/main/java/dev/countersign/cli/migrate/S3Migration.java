package dev.countersign.cli.migrate;

import dev.countersign.cli.batch.Batch;
import dev.countersign.cli.s3.S3Bucket;
import dev.countersign.cli.s3.S3Endpoint;
import dev.countersign.cli.s3.S3Exception;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Output;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Copies one bucket of any S3 server into a container, or all of them into an account. */
final class S3Migration {
  private final CountersignClient client;
  private final S3Endpoint server;
  private final S3Endpoint cp;
  private final Location destination;
  private final CopyOptions options;
  private final Output output;
  private final Tally tally = new Tally();
  private final List<BucketSettings> begun = new ArrayList<>();

  S3Migration(
      CountersignClient client,
      S3Endpoint server,
      Location destination,
      CopyOptions options,
      Output output) {
    this.client = client;
    this.server = server;
    this.cp = S3Endpoint.ofOwner(client, destination);
    this.destination = destination;
    this.options = options;
    this.output = output;
  }

  /** An empty name stands for all buckets. */
  Tally run(String bucket) throws IOException {
    List<String> buckets = bucket.isEmpty() ? server.bucketNames() : List.of(bucket);
    tally.add(
        Batch.run(
            output,
            options.jobs,
            batch -> {
              for (String name : buckets) {
                addBucket(batch, server.bucket(name));
              }
            }));
    if (tally.code == ExitCode.DONE && !options.dryRun) {
      tally.add(BucketSettings.copyTheRest(begun, output));
    }
    return tally;
  }

  private void addBucket(Batch batch, S3Bucket source) throws IOException {
    String name = destination.container().isEmpty() ? source.name() : destination.container();
    S3Bucket target = cp.bucket(name);
    try {
      BucketSettings settings = BucketSettings.read(source, target, options.currentOnly);
      if (!options.dryRun) {
        client
            .storage()
            .makeContainer(new Location(destination.cp(), destination.account(), name, ""));
        settings.prepareTarget();
      }
      begun.add(settings);
      if (source.settings().shows("policy")) {
        output.note(
            source.name() + " has a bucket policy, which is not copied. Set a guard instead.");
      }
      new BucketCopy(source, target, tally, options.dryRun)
          .addTo(batch, settings.hasVersions(), BucketCopy.Detour.NONE);
    } catch (S3Exception | CountersignException | Failure e) {
      batch.addFailure(source.name(), e);
    }
  }
}
