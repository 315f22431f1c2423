package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;

/** The fields of an S3 upload form, signed with version 2. AWS's SDK for Java cannot make one. */
public record PostForm(Map<String, String> fields) {
  /** The conditions are JSON with single quotes. Those on the bucket and the token are added. */
  public static PostForm signed(S3Door door, String bucket, String... conditions) {
    AwsSessionCredentials key = door.credentials();
    List<String> all = new ArrayList<>(List.of(conditions));
    all.add("{'bucket': '%s', 'x-amz-security-token': '%s'}".formatted(bucket, key.sessionToken()));
    String json =
        "{'expiration': '%s', 'conditions': [%s]}"
            .formatted(Instant.now().plusSeconds(600), String.join(",", all));
    String policy = Base64.getEncoder().encodeToString(json.replace('\'', '"').getBytes(UTF_8));
    return new PostForm(Map.of())
        .with("AWSAccessKeyId", key.accessKeyId())
        .with("x-amz-security-token", key.sessionToken())
        .with("policy", policy)
        .with("signature", signV2(door, policy));
  }

  public static String signV2(S3Door door, String text) {
    return Testbed.unchecked(
        () -> {
          Mac mac = Mac.getInstance("HmacSHA1");
          mac.init(
              new SecretKeySpec(door.credentials().secretAccessKey().getBytes(UTF_8), "HmacSHA1"));
          return Base64.getEncoder().encodeToString(mac.doFinal(text.getBytes(UTF_8)));
        });
  }

  public PostForm with(String name, String value) {
    Map<String, String> more = new LinkedHashMap<>(fields);
    more.put(name, value);
    return new PostForm(more);
  }

  /** Sends the form with a file named {@code a.txt}. */
  public RawHttp.Answer send(Cp cp, String path, String content, String... headers) {
    StringBuilder text = new StringBuilder();
    fields.forEach((name, value) -> text.append(part("name=\"" + name + "\"", value)));
    text.append(part("name=\"file\"; filename=\"a.txt\"", content)).append("--edge--\r\n");
    byte[] body = text.toString().getBytes(UTF_8);
    Stream<String> framing =
        Stream.of(
            "Content-Type: multipart/form-data; boundary=edge", "Content-Length: " + body.length);
    try (RawHttp http = cp.raw()) {
      return http.head(
              "POST " + path, Stream.concat(framing, Stream.of(headers)).toArray(String[]::new))
          .send(body)
          .read();
    }
  }

  private static String part(String disposition, String content) {
    return "--edge\r\nContent-Disposition: form-data; "
        + disposition
        + "\r\n\r\n"
        + content
        + "\r\n";
  }
}
