package dev.countersign.it.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Wire;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A dishonest service on loopback, which gives set answers and records all that it is sent. */
final class DishonestService implements AutoCloseable {
  final List<String> received = new CopyOnWriteArrayList<>();
  private final HttpServer server =
      Testbed.unchecked(
          () -> HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0));

  DishonestService() {
    answer("/", 404, "", Map.of());
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Answers the paths that start in this way, unless a longer start matches. */
  void answer(String path, int status, Object body, Map<String, String> headers) {
    server.createContext(
        path,
        exchange -> {
          received.add(exchange.getRequestURI() + " " + exchange.getRequestHeaders().entrySet());
          byte[] bytes = body.toString().getBytes(UTF_8);
          headers.forEach(exchange.getResponseHeaders()::add);
          exchange.sendResponseHeaders(status, 0);
          try (OutputStream out = exchange.getResponseBody()) {
            out.write(bytes);
          }
        });
  }

  void challengeWith(Challenge challenge) {
    answer("/v1/", 401, "", Map.of("WWW-Authenticate", challenge.toHeader()));
  }

  void describeAs(String descriptor) {
    answer(Wire.DESCRIPTOR_PATH, 200, descriptor, Map.of());
  }

  /** The value of a header in the first request that had it. */
  String header(String name) {
    Matcher value = Pattern.compile("(?i)" + name + "=\\[([^]]*)]").matcher(received.toString());
    assertThat(value.find()).as("%s in %s", name, received).isTrue();
    return value.group(1);
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
