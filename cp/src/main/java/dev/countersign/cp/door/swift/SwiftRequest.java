package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** One Swift request whose caller has been identified, but not yet allowed anything. */
record SwiftRequest(RoutingContext context, Name name, Query query, Caller caller) {
  private static final Set<String> TRUE = Set.of("true", "1", "yes", "on", "t", "y");

  /** Swift's reading of a flag. */
  static boolean isTrue(String value) {
    return TRUE.contains(value.toLowerCase(Locale.ROOT));
  }

  static String methodsFor(Name name) {
    return "HEAD, GET, PUT, POST, DELETE, OPTIONS" + (name.isObject() ? ", COPY, MOVE" : "");
  }

  HttpServerRequest http() {
    return context.request();
  }

  HttpServerResponse response() {
    return context.response();
  }

  String method() {
    return http().method().name();
  }

  boolean isHead() {
    return method().equals("HEAD");
  }

  /** The header's value; empty also when it is blank. */
  Optional<String> header(String header) {
    return Optional.ofNullable(http().getHeader(header)).filter(value -> !value.isBlank());
  }

  /** The version that the request is about, if not the current one. */
  Optional<String> versionId() {
    return Optional.of(query.get("version-id")).filter(id -> !id.isEmpty());
  }

  void end(int status) {
    response().setStatusCode(status).end();
  }

  Problem methodNotAllowed() {
    return Problems.ofStatus(405).withHeader("Allow", methodsFor(name));
  }
}
