package dev.countersign.cli.migrate;

import dev.countersign.cli.s3.S3Endpoint;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Shell;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Location;
import dev.countersign.protocol.Urls;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The server of a source that starts with {@code s3://}, named as for AWS's own command. */
final class S3Source {
  private static final String SCHEME = "s3://";

  @Option(
      names = "--endpoint-url",
      paramLabel = "URL",
      description = "The server of an s3:// source. The default is AWS_ENDPOINT_URL.")
  @Nullable String endpoint;

  @Option(
      names = "--region",
      paramLabel = "REGION",
      description = "Its region. The default is AWS_REGION, or else us-east-1.")
  @Nullable String region;

  static boolean isNamedBy(String source) {
    return source.startsWith(SCHEME);
  }

  /** Empty for all buckets. */
  static String bucketOf(String source, Location destination) {
    String bucket = source.substring(SCHEME.length()).replaceFirst("/\\z", "");
    if (bucket.contains("/") || !destination.name().isEmpty()) {
      throw Failure.usage("migrate copies whole buckets, not folders");
    }
    if (bucket.isEmpty() && !destination.container().isEmpty()) {
      throw Failure.usage("s3:// stands for all buckets, so the destination must be an account");
    }
    return bucket;
  }

  S3Endpoint connect(CountersignClient client, Shell shell) {
    String url =
        Optional.ofNullable(endpoint)
            .or(() -> shell.variable("AWS_ENDPOINT_URL_S3"))
            .or(() -> shell.variable("AWS_ENDPOINT_URL"))
            .orElseThrow(
                () -> Failure.usage("name the S3 server with --endpoint-url or AWS_ENDPOINT_URL"));
    String signedFor =
        Optional.ofNullable(region)
            .or(() -> shell.variable("AWS_REGION"))
            .or(() -> shell.variable("AWS_DEFAULT_REGION"))
            .orElse(S3Endpoint.DEFAULT_REGION);
    return S3Endpoint.at(client, Urls.parse(url), signedFor, shell);
  }
}
