package dev.countersign.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.net.URI;
import java.util.Map;
import org.apache.http.conn.ssl.SSLConnectionSocketFactory;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.http.apache.ApacheHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** A key and a secret that need no session token. */
public record AccessKey(String id, String secret) {
  public static AccessKey ofOwner(Account account) {
    return of(account, Map.of(), account.owner().session());
  }

  public static AccessKey of(Account account, Map<String, ?> body, String... tokens) {
    return in(request(account, body, tokens));
  }

  public static Response request(Account account, Map<String, ?> body, String... tokens) {
    return Http.json(account.cp().withTokens(tokens), body)
        .post("/access-keys?account=" + account.name());
  }

  public static AccessKey in(Response created) {
    assertThat(created.statusCode()).as(created.asString()).isEqualTo(201);
    return new AccessKey(created.path("AccessKeyId"), created.path("SecretAccessKey"));
  }

  public String path() {
    return "/access-keys/" + id;
  }

  /** A request with this key as its user name and password. */
  public RequestSpecification basic(Cp cp) {
    return cp.http().auth().preemptive().basic(id, secret);
  }

  /** AWS's own client, with its defaults but for retries. */
  public S3Client s3(String endpoint) {
    return S3Client.builder()
        .endpointOverride(URI.create(endpoint))
        .region(Region.US_EAST_1)
        .forcePathStyle(true)
        .credentialsProvider(
            StaticCredentialsProvider.create(AwsBasicCredentials.create(id, secret)))
        .overrideConfiguration(settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry()))
        .httpClientBuilder(
            ApacheHttpClient.builder()
                .socketFactory(new SSLConnectionSocketFactory(Testbed.trust())))
        .build();
  }
}
