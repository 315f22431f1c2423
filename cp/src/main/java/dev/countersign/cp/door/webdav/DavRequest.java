package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.xml.Element;
import dev.countersign.cp.xml.Xml;
import dev.countersign.service.http.JsonBody;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;

/** One WebDAV request whose caller has been identified, but not yet allowed anything. */
record DavRequest(RoutingContext context, Name name, Caller caller) {
  private static final int MAX_XML_BYTES = 64 * 1024;

  HttpServerRequest http() {
    return context.request();
  }

  DavHeaders headers() {
    return new DavHeaders(http().headers());
  }

  Optional<String> header(String header) {
    return headers().get(header);
  }

  /** The body, if there is one. Its root must be this element of WebDAV's. */
  Uni<Optional<Element>> xml(String root) {
    return JsonBody.bytes(http(), MAX_XML_BYTES).map(bytes -> Dav.parse(bytes, root));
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
