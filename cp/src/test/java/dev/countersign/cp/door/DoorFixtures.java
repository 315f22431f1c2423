package dev.countersign.cp.door;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Requests and objects for the tests of the doors' parsing, with no server and no store. */
public final class DoorFixtures {
  public static final Instant MODIFIED = Instant.parse("2030-01-31T12:00:00Z");

  private DoorFixtures() {}

  /** Reads lines of the form {@code Name: value}. */
  public static MultiMap headers(String... lines) {
    MultiMap headers = MultiMap.caseInsensitiveMultiMap();
    for (String line : lines) {
      String[] parts = line.split(":", 2);
      headers.add(parts[0], parts[1].strip());
    }
    return headers;
  }

  /** A request that has only a method and headers. Whatever would do I/O fails the test. */
  public static HttpServerRequest http(String method, String... lines) {
    MultiMap headers = headers(lines);
    return fake(
        HttpServerRequest.class,
        (name, arguments) ->
            switch (name) {
              case "method" -> HttpMethod.valueOf(method);
              case "headers" -> headers;
              case "getHeader" -> headers.get(arguments[0].toString());
              default -> throw new AssertionError("parsing must not call " + name);
            });
  }

  public static RoutingContext context(String method, String... lines) {
    HttpServerRequest request = http(method, lines);
    return fake(
        RoutingContext.class,
        (name, arguments) -> {
          assertThat(name).as("what parsing calls").isEqualTo("request");
          return request;
        });
  }

  /** An object of ten bytes, with the ETag {@code abc}. */
  public static Content content(Map<String, String> storedHeaders) {
    Attributes attributes =
        new Attributes(
            "text/plain", storedHeaders, Optional.empty(), Optional.empty(), Optional.empty());
    ObjectInfo object = new ObjectInfo(Name.parse("a/c/o"), "1", 10, "abc", MODIFIED, attributes);
    return new Content(
        object, 10, "abc", false, ranges -> ByteRange.slices(Buffer.buffer("0123456789"), ranges));
  }

  /** What the call is refused with. */
  public static Throwable thrownBy(ThrowingCallable call) {
    Throwable thrown = catchThrowable(call);
    assertThat(thrown).as("the refusal").isNotNull();
    return thrown;
  }

  /** The status and the detail of the call's refusal, as in {@code 400 the XML is malformed}. */
  public static String refusal(ThrowingCallable call) {
    Problem problem = Problems.from(thrownBy(call));
    return problem.status() + " " + problem.detail();
  }

  private static <T> T fake(Class<T> type, BiFunction<String, Object[], Object> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> answers.apply(method.getName(), arguments)));
  }
}
