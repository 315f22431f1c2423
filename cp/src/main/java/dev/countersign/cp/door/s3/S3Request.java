package dev.countersign.cp.door.s3;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * One S3 request whose signature holds, if it has one, and whose caller is known, but not yet
 * allowed anything.
 *
 * @param headers those that were sent, and the {@code x-amz-} ones that a presigned URL carries in
 *     its query
 */
public record S3Request(
    RoutingContext context,
    Name name,
    Query query,
    MultiMap headers,
    S3Payload payload,
    Caller caller) {
  public static final String COPY_SOURCE = "x-amz-copy-source";
  public static final String VERSION_ID = "versionId";

  public HttpServerRequest http() {
    return context.request();
  }

  public HttpServerResponse response() {
    return context.response();
  }

  public String method() {
    return http().method().name();
  }

  public Optional<String> header(String header) {
    return Optional.ofNullable(headers.get(header)).filter(value -> !value.isBlank());
  }

  public void end(int status) {
    response().setStatusCode(status).end();
  }

  /** The body as XML with this root, once it agrees with its signature and its checksums. */
  public Uni<Element> xml(String root, int maxBytes) {
    return new S3Body(this, true).xml(root, maxBytes);
  }

  /** The version that the request is about, if not the current one. */
  public Optional<String> versionId() {
    return query.has(VERSION_ID)
        ? Optional.of(VersionHeaders.checkedId(query.get(VERSION_ID)))
        : Optional.empty();
  }

  /** A whole number from the query, cut to the maximum. */
  public int number(String parameter, int fallback, int max) {
    if (!query.has(parameter)) {
      return fallback;
    }
    if (!query.get(parameter).matches("[0-9]{1,10}")) {
      throw S3Error.INVALID_ARGUMENT.exception(parameter + " must be a whole number");
    }
    return (int) Math.min(max, Long.parseLong(query.get(parameter)));
  }

  /** How names are written in a listing. */
  public UnaryOperator<String> nameEncoding() {
    if (!query.has("encoding-type")) {
      return UnaryOperator.identity();
    }
    if (!query.get("encoding-type").equals("url")) {
      throw S3Error.INVALID_ARGUMENT.exception("the only encoding-type is url");
    }
    return PercentCoding::encodePath;
  }

  /** The request's conditions on the object that it would replace. */
  public Precondition precondition() {
    return Precondition.ofEtags(
        header("If-Match").map(Etags::listed).orElse(Set.of()),
        header("If-None-Match").map(Etags::listed).orElse(Set.of()));
  }
}
