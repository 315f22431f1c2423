package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import software.amazon.awssdk.checksums.spi.ChecksumAlgorithm;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignedRequest;

/**
 * An S3 request that AWS's signer made, as the text that goes over the wire, for a test to spoil.
 */
public record Signed(Cp cp, String line, List<String> headers, String body) {
  public enum Mode {
    HASHED,
    UNSIGNED,
    SIGNED_CHUNKS,
    UNSIGNED_CHUNKS
  }

  public static Signed of(
      Cp cp,
      S3Door door,
      String method,
      String target,
      Map<String, String> headers,
      String content) {
    return of(cp, door, method, target, headers, content, Mode.HASHED, null);
  }

  public static Signed of(
      Cp cp,
      S3Door door,
      String method,
      String target,
      Map<String, String> headers,
      String content,
      Mode mode,
      ChecksumAlgorithm checksum) {
    byte[] bytes = content.getBytes(UTF_8);
    URI url = URI.create(door.endpoint() + target);
    SdkHttpRequest.Builder request =
        SdkHttpRequest.builder()
            .uri(url)
            .method(SdkHttpMethod.fromValue(method))
            .putHeader("Content-Length", Integer.toString(bytes.length));
    headers.forEach(request::putHeader);
    SignedRequest signed =
        AwsV4HttpSigner.create()
            .sign(
                signing -> {
                  signing
                      .identity(door.credentials())
                      .request(request.build())
                      .payload(ContentStreamProvider.fromByteArray(bytes))
                      .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                      .putProperty(AwsV4HttpSigner.REGION_NAME, "us-east-1")
                      .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
                      .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)
                      .putProperty(
                          AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED,
                          mode == Mode.HASHED || mode == Mode.SIGNED_CHUNKS)
                      .putProperty(
                          AwsV4HttpSigner.CHUNK_ENCODING_ENABLED,
                          mode == Mode.SIGNED_CHUNKS || mode == Mode.UNSIGNED_CHUNKS);
                  if (checksum != null) {
                    signing.putProperty(AwsV4HttpSigner.CHECKSUM_ALGORITHM, checksum);
                  }
                });
    List<String> lines = new ArrayList<>();
    signed
        .request()
        .forEachHeader(
            (name, values) -> {
              if (!name.equalsIgnoreCase("Host")) {
                lines.add(name + ": " + String.join(",", values));
              }
            });
    return new Signed(
        cp,
        method
            + " "
            + url.getRawPath()
            + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery()),
        lines,
        new String(
            Testbed.unchecked(() -> signed.payload().orElseThrow().newStream().readAllBytes()),
            ISO_8859_1));
  }

  public Signed withBody(UnaryOperator<String> change) {
    return new Signed(cp, line, headers, change.apply(body));
  }

  public RawHttp.Answer send() {
    try (RawHttp http = cp.raw()) {
      http.head(line, headers.toArray(String[]::new)).send(body);
      return line.startsWith("HEAD") ? http.readHead() : http.read();
    }
  }
}
