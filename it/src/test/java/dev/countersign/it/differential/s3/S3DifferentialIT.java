package dev.countersign.it.differential.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Testbed;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.http.conn.ssl.SSLConnectionSocketFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.http.apache.ApacheHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** Sends the same requests to MinIO and to the CP. {@code -Dseeds=N} tries more sequences. */
@FullSuite
class S3DifferentialIT {
  private static final int STEPS = 400;

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("seeds", 2));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theCpAnswersAsMinioDoesWhereThatIsAsS3Does(long seed) {
    URI endpoint = URI.create(Needs.variable("PEER_MINIO_ENDPOINT"));
    AwsCredentials root =
        AwsBasicCredentials.create(
            Needs.variable("PEER_MINIO_ACCESS_KEY"), Needs.variable("PEER_MINIO_SECRET_KEY"));
    S3Door door = S3Door.ofOwner(Cp.shared().newAccount());
    Steps steps = new Steps(seed, Testbed.unique("b"));
    List<String> differences = new ArrayList<>();
    Set<String> statuses = new TreeSet<>();

    try (S3Client ofMinio = client(endpoint, root);
        S3Client ofCp = client(door.endpoint(), door.credentials())) {
      Side minio = new Side(ofMinio);
      Side cp = new Side(ofCp);
      for (Step step :
          Stream.concat(steps.setUp(), Stream.generate(steps::next).limit(STEPS)).toList()) {
        Map<String, String> expected = minio.observe(step.call());
        Map<String, String> seen = cp.observe(step.call());
        statuses.add(seen.get("Status"));
        Difference.settleAll(step, expected, seen);
        if (!seen.equals(expected)) {
          differences.add(
              "%s%n  MinIO %s%n  CP    %s%n"
                  .formatted(step.text(), without(expected, seen), without(seen, expected)));
        }
      }
    }

    assertThat(differences).isEmpty();
    assertThat(statuses).contains("200", "204", "206", "400", "404", "412");
  }

  private static Map<String, String> without(Map<String, String> one, Map<String, String> other) {
    Map<String, String> rest = new TreeMap<>(one);
    rest.entrySet().removeAll(other.entrySet());
    return rest;
  }

  /** It sends a checksum only where a step asks for one. */
  private static S3Client client(URI endpoint, AwsCredentials credentials) {
    return S3Client.builder()
        .endpointOverride(endpoint)
        .region(Region.US_EAST_1)
        .forcePathStyle(true)
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .credentialsProvider(StaticCredentialsProvider.create(credentials))
        .overrideConfiguration(settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry()))
        .httpClientBuilder(
            ApacheHttpClient.builder()
                .socketFactory(new SSLConnectionSocketFactory(Testbed.trust())))
        .build();
  }
}
