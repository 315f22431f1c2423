package dev.countersign.cli.s3;

import dev.countersign.cli.terminal.Shell;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Location;
import dev.countersign.client.Request;
import dev.countersign.client.Response;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;

/** Signed requests to one S3 server, in path style. */
public final class S3Endpoint {
  public static final String DEFAULT_REGION = "us-east-1";

  private final AwsV4HttpSigner signer = AwsV4HttpSigner.create();
  private final CountersignClient client;
  private final String url;
  private final String region;
  private final S3Keys keys;
  private volatile boolean isSeaweedFs;

  private S3Endpoint(CountersignClient client, String url, String region, S3Keys keys) {
    this.client = client;
    this.url = url;
    this.region = region;
    this.keys = keys;
  }

  /** Any server, with the key in AWS's variables. */
  public static S3Endpoint at(CountersignClient client, URI url, String region, Shell shell) {
    String base = url.toString().replaceFirst("/+$", "");
    return new S3Endpoint(client, base, region, S3Keys.fromVariables(shell));
  }

  /** The location's account at its CP, where the client acts as the owner. */
  public static S3Endpoint ofOwner(CountersignClient client, Location location) {
    Location account = Location.of(location.cp(), location.account());
    return new S3Endpoint(
        client,
        account.cp() + "/s3/" + PercentCoding.encode(account.account()),
        DEFAULT_REGION,
        new S3Keys.OfOwner(client.cp(account.cp()), account));
  }

  public S3Bucket bucket(String name) {
    return new S3Bucket(this, name);
  }

  public List<String> bucketNames() throws IOException {
    List<String> names = new ArrayList<>();
    Map<String, String> query = Map.of();
    do {
      XmlElement page = fetch(request("GET", "", query), "ListAllMyBucketsResult");
      page.child("Buckets").all("Bucket").forEach(bucket -> names.add(bucket.text("Name")));
      query = nextPage(query, Map.of("continuation-token", page.text("ContinuationToken")));
    } while (!query.isEmpty());
    return names;
  }

  /** Going by its last answer. SeaweedFS 4.18 leaves versions out between two pages. */
  boolean canPageVersions() {
    return !isSeaweedFs;
  }

  /** The markers that are not empty. With none, the listing has ended. */
  static Map<String, String> nextPage(Map<String, String> last, Map<String, String> markers)
      throws S3Exception {
    Map<String, String> next = new TreeMap<>(markers);
    next.values().removeIf(String::isEmpty);
    if (!next.isEmpty() && next.equals(last)) {
      throw S3Exception.malformed("its listing does not advance");
    }
    return next;
  }

  Request request(String method, String path, Map<String, String> query) {
    String parameters =
        query.entrySet().stream()
            .map(parameter -> parameter.getKey() + "=" + PercentCoding.encode(parameter.getValue()))
            .collect(Collectors.joining("&", query.isEmpty() ? "" : "?", ""));
    return Request.of(method, URI.create(url + "/" + PercentCoding.encodePath(path) + parameters));
  }

  /** Gives a 2xx answer, and throws any other. */
  Response send(Request request) throws IOException {
    Response answer = client.sendAsIs(signed(request, keys.get()));
    isSeaweedFs = answer.headers().firstValue("Server").orElse("").startsWith("SeaweedFS");
    if (answer.status() / 100 != 2) {
      try (answer) {
        throw S3Exception.of(url, answer);
      }
    }
    return answer;
  }

  /** An answer's document. A completion can fail after its 200 has been sent. */
  XmlElement fetch(Request request, String root) throws IOException {
    try (Response answer = send(request)) {
      XmlElement document = XmlElement.read(answer);
      if (document.name().equals("Error")) {
        throw S3Exception.of(url, 500, document);
      }
      if (!document.name().equals(root)) {
        throw S3Exception.malformed("it is no " + root + "; is " + url + " an S3 endpoint?");
      }
      return document;
    }
  }

  private Request signed(Request request, AwsCredentialsIdentity identity) {
    SdkHttpRequest.Builder plain =
        SdkHttpRequest.builder()
            .method(SdkHttpMethod.fromValue(request.method()))
            .uri(request.url());
    request.headers().forEach(plain::putHeader);
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    signer
        .sign(
            signing ->
                signing
                    .identity(identity)
                    .request(plain.build())
                    .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                    .putProperty(AwsV4HttpSigner.REGION_NAME, region)
                    .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
                    .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)
                    .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false))
        .request()
        .forEachHeader((name, values) -> headers.put(name, String.join(",", values)));
    // The JDK sets this one itself.
    headers.remove("Host");
    return new Request(request.method(), request.url(), headers, request.body());
  }
}
