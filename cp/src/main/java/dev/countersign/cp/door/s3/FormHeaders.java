package dev.countersign.cp.door.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.countersign.cp.door.s3.forms.Form;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import io.vertx.core.MultiMap;
import java.util.Set;

/** Turns a form's fields into the headers of the PutObject that would do the same. */
final class FormHeaders {
  private static final Set<String> STANDARD =
      Set.of(
          "cache-control",
          "content-disposition",
          "content-encoding",
          "content-language",
          "content-md5",
          "content-type",
          "expires");

  private FormHeaders() {}

  static MultiMap of(Form form) {
    MultiMap headers = MultiMap.caseInsensitiveMultiMap();
    form.fields()
        .forEach(
            (name, value) -> {
              if (STANDARD.contains(name) || SentRequest.isAmz(name)) {
                headers.set(name, SentRequest.headerValue(name, value));
              }
            });
    if (form.has("acl")) {
      headers.set("x-amz-acl", SentRequest.headerValue("acl", form.get("acl")));
    }
    if (!form.get("tagging").isBlank()) {
      headers.set("x-amz-tagging", tagging(form.get("tagging")));
    }
    return headers;
  }

  /** The field holds XML, and the header a query. */
  private static String tagging(String xml) {
    Element root;
    try {
      root = Element.parse(xml.getBytes(UTF_8));
    } catch (InvalidInputException e) {
      throw S3Error.MALFORMED_XML.exception("in the field tagging, " + e.getMessage());
    }
    return root
        .first("TagSet")
        .orElseThrow(() -> S3Error.MALFORMED_XML.exception("the field tagging needs a TagSet"))
        .all("Tag")
        .stream()
        .map(
            tag ->
                PercentCoding.encode(tag.text("Key"))
                    + "="
                    + PercentCoding.encode(tag.text("Value")))
        .collect(joining("&"));
  }
}
