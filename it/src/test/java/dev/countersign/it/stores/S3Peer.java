package dev.countersign.it.stores;

import dev.countersign.it.support.Backend;
import java.net.URI;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.http.apache.ApacheHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** A real S3 store, as its own user reaches it. */
public final class S3Peer {
  private S3Peer() {}

  public static S3Client of(Backend backend) {
    return S3Client.builder()
        .endpointOverride(URI.create(backend.url().substring("s3:".length())))
        .region(Region.US_EAST_1)
        .forcePathStyle(true)
        // Swift takes no aws-chunked body.
        .serviceConfiguration(settings -> settings.chunkedEncodingEnabled(false))
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .credentialsProvider(
            StaticCredentialsProvider.create(
                AwsBasicCredentials.create(backend.user(), backend.key())))
        .httpClientBuilder(ApacheHttpClient.builder())
        .build();
  }
}
