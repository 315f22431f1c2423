package dev.countersign.cli.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.client.Body;
import dev.countersign.client.Request;
import dev.countersign.client.Response;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The subresources of a bucket or a version, such as {@code tagging} or {@code lifecycle}. */
public record S3Settings(S3Endpoint endpoint, String path, Map<String, String> query) {
  /** Empty if it is not set, or the server does not know it. */
  public Optional<XmlElement> find(String setting, String root) throws IOException {
    try {
      return Optional.of(endpoint.fetch(request("GET", setting), root));
    } catch (S3Exception e) {
      if (e.meansNoSetting()) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Whether the server gives it out, in whatever form. */
  public boolean shows(String setting) throws IOException {
    try (Response answer = endpoint.send(request("GET", setting))) {
      return answer.status() == 200;
    } catch (S3Exception e) {
      return false;
    }
  }

  public void put(String setting, XmlElement document) throws IOException {
    byte[] xml = document.toXml().getBytes(UTF_8);
    endpoint
        .send(
            request("PUT", setting)
                .withHeader("Content-MD5", Md5.base64(Md5.hex(xml)))
                .withBody(Body.of(xml)))
        .close();
  }

  private Request request(String method, String setting) {
    Map<String, String> all = new HashMap<>(query);
    all.put(setting, "");
    return endpoint.request(method, path, all);
  }
}
