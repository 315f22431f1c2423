package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.xml.Element;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.JsonBody;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import javax.xml.namespace.QName;

/** One WebDAV request whose caller has been identified, but not yet allowed anything. */
record DavRequest(RoutingContext context, Name name, Caller caller) {
  private static final int MAX_XML_BYTES = 64 * 1024;

  HttpServerRequest http() {
    return context.request();
  }

  Optional<String> header(String header) {
    return Optional.ofNullable(http().getHeader(header)).filter(value -> !value.isBlank());
  }

  /** The {@code Depth} header, which must be one of these. */
  String depth(String... allowed) {
    String depth = header("Depth").orElse("infinity").toLowerCase(Locale.ROOT);
    if (!List.of(allowed).contains(depth)) {
      throw new InvalidInputException("Depth must be " + String.join(" or ", allowed) + " here");
    }
    return depth;
  }

  /** The body, if there is one. Its root must be this element of WebDAV's. */
  Uni<Optional<Element>> xml(String root) {
    return JsonBody.bytes(http(), MAX_XML_BYTES)
        .map(bytes -> Optional.of(bytes).filter(body -> body.length > 0).map(Element::parse))
        .invoke(
            body -> {
              if (body.filter(
                      element -> !element.qualifiedName().equals(new QName(Element.DAV, root)))
                  .isPresent()) {
                throw new InvalidInputException("the XML's root must be DAV:" + root);
              }
            });
  }

  void end(int status) {
    context.response().setStatusCode(status).end();
  }

  void end(int status, Element body) {
    context
        .response()
        .setStatusCode(status)
        .putHeader("Content-Type", Xml.MEDIA_TYPE)
        .end(Xml.DECLARATION + body.toXml());
  }
}
