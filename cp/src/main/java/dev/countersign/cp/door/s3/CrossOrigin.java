package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.objects.cors.CorsRule;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Applies a bucket's CORS rules. They only tell a browser what a page may see; guards still decide.
 * No answer allows credentials, so a rule can never lend another origin the cookies of the CP's.
 */
@Singleton
class CrossOrigin {
  private static final String ORIGIN = "Origin";
  private static final String REQUEST_METHOD = "Access-Control-Request-Method";
  private static final String REQUEST_HEADERS = "Access-Control-Request-Headers";

  private final Containers containers;

  CrossOrigin(Containers containers) {
    this.containers = containers;
  }

  Uni<?> answerPreflight(RoutingContext context, Supplier<Uni<Name>> target) {
    HttpServerRequest request = context.request();
    String origin = request.getHeader(ORIGIN);
    String method = request.getHeader(REQUEST_METHOD);
    if (origin == null || method == null) {
      throw S3Error.BAD_REQUEST.exception("a preflight needs Origin and " + REQUEST_METHOD);
    }
    List<String> headers = headersAskedFor(request);
    MultiMap answer = context.response().headers();
    answer.set("Vary", String.join(", ", ORIGIN, REQUEST_METHOD, REQUEST_HEADERS));
    return target
        .get()
        .chain(name -> ruleFor(name, origin, method, headers))
        .invoke(
            rule -> {
              describe(rule.orElseThrow(CrossOrigin::forbidden), origin, answer);
              setList(answer, "Access-Control-Allow-Headers", headers);
              context.response().end();
            });
  }

  /**
   * Lets an allowed origin read the answer, whatever that will be. A target that cannot be told
   * allows none, and the request then fails for the same reason.
   */
  Uni<?> expose(RoutingContext context, Supplier<Uni<Name>> target) {
    HttpServerRequest request = context.request();
    // Also with no Origin, or a browser would give a script what it has cached for an image.
    context.response().putHeader("Vary", ORIGIN);
    String origin = request.getHeader(ORIGIN);
    if (origin == null) {
      return Uni.createFrom().voidItem();
    }
    String method = requireNonNullElse(request.getHeader(REQUEST_METHOD), request.method().name());
    return Uni.createFrom()
        .<Name>deferred(target::get)
        .chain(name -> ruleFor(name, origin, method, List.of()))
        .invoke(rule -> rule.ifPresent(it -> describe(it, origin, context.response().headers())))
        .onFailure(S3Exception.class)
        .recoverWithNull();
  }

  private Uni<Optional<CorsRule>> ruleFor(
      Name name, String origin, String method, List<String> headers) {
    if (name.isAccount()) {
      return Uni.createFrom().item(Optional.empty());
    }
    return containers
        .corsRules(name)
        .map(rules -> rules.stream().filter(it -> it.allows(origin, method, headers)).findFirst());
  }

  private static void describe(CorsRule rule, String origin, MultiMap answer) {
    answer.set("Access-Control-Allow-Origin", rule.origins().contains("*") ? "*" : origin);
    setList(answer, "Access-Control-Allow-Methods", rule.methods());
    setList(answer, "Access-Control-Expose-Headers", rule.exposedHeaders());
    rule.maxAgeSeconds().ifPresent(age -> answer.set("Access-Control-Max-Age", age.toString()));
  }

  private static void setList(MultiMap answer, String header, List<String> values) {
    if (!values.isEmpty()) {
      answer.set(header, String.join(", ", values));
    }
  }

  private static List<String> headersAskedFor(HttpServerRequest request) {
    return request.headers().getAll(REQUEST_HEADERS).stream()
        .flatMap(list -> Stream.of(list.split(",")))
        .map(name -> name.strip().toLowerCase(Locale.ROOT))
        .filter(name -> !name.isEmpty())
        .toList();
  }

  /** A bucket that is missing gets the same answer, so a stranger learns nothing of buckets. */
  private static S3Exception forbidden() {
    return S3Error.ACCESS_FORBIDDEN.exception(
        "no CORS rule of the bucket allows this origin with this method and these headers");
  }
}
