package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.door.s3.forms.Form;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import io.vertx.core.http.HttpServerResponse;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Optional;

/** The answer that a form has asked for, once its file is stored: a redirect, or a status. */
final class FormAnswers {
  private FormAnswers() {}

  /** The answer has the headers of a PutObject already. */
  static void send(S3Request request, Form form, String bucketUrl) {
    HttpServerResponse response = request.response();
    Name name = request.name();
    String etag = requireNonNullElse(response.headers().get("ETag"), "");
    Optional<String> redirect = redirect(form, name, etag);
    String location = bucketUrl + "/" + PercentCoding.encodePath(name.object());
    response.putHeader("Location", redirect.orElse(location));
    if (redirect.isPresent()) {
      request.end(303);
      return;
    }
    switch (form.get("success_action_status")) {
      case "200" -> request.end(200);
      case "201" ->
          response
              .setStatusCode(201)
              .putHeader("Content-Type", "application/xml")
              .end(description(location, name, etag));
      default -> request.end(204);
    }
  }

  /** As on S3, an address that cannot be used is ignored. */
  static Optional<String> redirect(Form form, Name name, String etag) {
    String field = form.has("success_action_redirect") ? "success_action_redirect" : "redirect";
    URI url;
    try {
      url = new URI(form.get(field));
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
    if (url.getRawAuthority() == null || !String.valueOf(url.getScheme()).matches("(?i)https?")) {
      return Optional.empty();
    }
    String[] parts = url.toASCIIString().split("#", 2);
    return Optional.of(
        "%s%sbucket=%s&key=%s&etag=%s%s"
            .formatted(
                parts[0],
                url.getRawQuery() == null ? "?" : "&",
                PercentCoding.encode(name.container()),
                PercentCoding.encode(name.object()),
                PercentCoding.encode(etag),
                parts.length == 2 ? "#" + parts[1] : ""));
  }

  private static String description(String location, Name name, String etag) {
    return Xml.document(
        "PostResponse",
        xml ->
            Xml.members(
                xml,
                Json.object()
                    .put("Location", location)
                    .put("Bucket", name.container())
                    .put("Key", name.object())
                    .put("ETag", etag)));
  }
}
