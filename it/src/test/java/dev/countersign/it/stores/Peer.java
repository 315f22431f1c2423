package dev.countersign.it.stores;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Http;
import dev.countersign.protocol.Urls;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.net.URI;
import java.util.Map;

/** The real Swift behind the Swift and S3 backends, as its own user reaches it. */
final class Peer {
  private Peer() {}

  static Response send(String method, String path, Map<String, String> headers, String body) {
    Backend swift = Backend.swift();
    URI auth = URI.create(swift.url().substring("swift:".length()));
    Response session =
        Http.to(Urls.origin(auth))
            .header("X-Auth-User", swift.user())
            .header("X-Auth-Key", swift.key())
            .get(auth.getPath());
    RequestSpecification request =
        Http.to(Urls.origin(auth))
            .header("X-Auth-Token", session.header("X-Auth-Token"))
            .headers(headers);
    return (body.isEmpty() ? request : request.contentType("text/plain").body(body.getBytes(UTF_8)))
        .request(method, URI.create(session.header("X-Storage-Url")).getPath() + path);
  }

  static String read(String path) {
    return send("GET", path, Map.of(), "").asString();
  }

  static void write(String path, Map<String, String> headers, String body) {
    assertThat(send("PUT", path, headers, body).statusCode()).isIn(201, 202);
  }
}
