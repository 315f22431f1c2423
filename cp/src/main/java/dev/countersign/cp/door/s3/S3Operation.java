package dev.countersign.cp.door.s3;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** One operation of a {@link Subresource}: the requests that ask for it, and what answers them. */
public final class S3Operation {
  /** Answers a request whose caller has been allowed what the operation needs. */
  public interface Permitted {
    Uni<?> handle(S3Request request, Permit permit);
  }

  /**
   * The requests that ask for an operation.
   *
   * @param selector the query parameter that names the subresource
   * @param options the other parameters that the operation reads
   */
  public record Route(String method, boolean onObject, String selector, List<String> options) {
    public Route withOptions(String... parameters) {
      return new Route(method, onObject, selector, List.of(parameters));
    }

    /** Access is decided on the request's bucket or key, before the handler sees the request. */
    public S3Operation needs(Operation operation, Permitted handler) {
      return new S3Operation(
          this,
          (request, access) ->
              access
                  .require(request.caller(), operation, request.name())
                  .chain(permit -> handler.handle(request, permit)));
    }

    /** For a handler that asks for its own permit, as its needs depend on the request. */
    public S3Operation handledBy(Function<S3Request, Uni<?>> handler) {
      return new S3Operation(this, (request, access) -> handler.apply(request));
    }

    boolean selects(S3Request request) {
      return request.query().has(selector)
          && (onObject ? request.name().isObject() : request.name().isContainer());
    }

    String[] parameters() {
      return Stream.concat(Stream.of(selector), options.stream()).toArray(String[]::new);
    }

    @Override
    public String toString() {
      return "%s %s?%s".formatted(method, onObject ? "KEY" : "BUCKET", selector);
    }
  }

  private final Route route;
  private final BiFunction<S3Request, Access, Uni<?>> handler;

  private S3Operation(Route route, BiFunction<S3Request, Access, Uni<?>> handler) {
    this.route = route;
    this.handler = handler;
  }

  public static Route onBucket(String method, String selector) {
    return new Route(method, false, selector, List.of());
  }

  public static Route onObject(String method, String selector) {
    return new Route(method, true, selector, List.of());
  }

  Route route() {
    return route;
  }

  Uni<?> handle(S3Request request, Access access) {
    SupportedFeatures.only(request, route.parameters());
    return handler.apply(request, access);
  }
}
