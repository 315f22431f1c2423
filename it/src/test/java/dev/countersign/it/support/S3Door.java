package dev.countersign.it.support;

import io.restassured.response.Response;
import java.net.URI;
import org.apache.http.conn.ssl.SSLConnectionSocketFactory;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.http.apache.ApacheHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3Configuration;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

/** An account's S3 endpoint, with credentials that stand for some tokens. */
public record S3Door(URI endpoint, AwsSessionCredentials credentials) {
  public static S3Door of(Account account, String... tokens) {
    Response answer = account.cp().withTokens(tokens).post("/tokens/self/s3-credentials");
    answer.then().statusCode(200);
    return new S3Door(
        URI.create(account.cp().url() + "/s3/" + account.name()),
        AwsSessionCredentials.create(
            answer.path("AccessKeyId"),
            answer.path("SecretAccessKey"),
            answer.path("SessionToken")));
  }

  public static S3Door ofOwner(Account account) {
    return of(account, account.owner().session());
  }

  /** AWS's own client, with its defaults but for retries. */
  public S3Client client() {
    return S3Client.builder()
        .endpointOverride(endpoint)
        .region(Region.US_EAST_1)
        .forcePathStyle(true)
        .credentialsProvider(StaticCredentialsProvider.create(credentials))
        .overrideConfiguration(settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry()))
        .httpClientBuilder(
            ApacheHttpClient.builder()
                .socketFactory(new SSLConnectionSocketFactory(Testbed.trust())))
        .build();
  }

  public S3Presigner presigner() {
    return S3Presigner.builder()
        .endpointOverride(endpoint)
        .region(Region.US_EAST_1)
        .serviceConfiguration(S3Configuration.builder().pathStyleAccessEnabled(true).build())
        .credentialsProvider(StaticCredentialsProvider.create(credentials))
        .build();
  }
}
