package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.countersign.stack.host.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;

/** A scripted HTTP server, for the answers that no real peer gives on request. */
public final class Stub implements AutoCloseable {
  public record Seen(String method, String target, Headers headers, String body) {}

  /** Each header is {@code Name: value}. A Content-Length beyond the body makes a cut answer. */
  public record Answer(int status, String body, List<String> headers) {
    public static Answer of(int status, String body, String... headers) {
      return new Answer(status, body, List.of(headers));
    }
  }

  private static final Set<String> URLS = ConcurrentHashMap.newKeySet();

  private final List<Seen> seen = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server =
      Testbed.unchecked(
          () -> HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0));
  private volatile Function<Seen, Answer> script = request -> Answer.of(404, "");

  public Stub() {
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
    URLS.add(url());
  }

  /** Whether the address leads to a stub that is running. */
  static boolean serves(String address) {
    return URLS.stream().anyMatch(url -> (address + "/").contains(url + "/"));
  }

  public String url() {
    return "http://" + Ports.HOST + ":" + server.getAddress().getPort();
  }

  /** Starts afresh. Where the script gives null, the request is left unanswered. */
  public void answer(Function<Seen, Answer> next) {
    seen.clear();
    script = next;
  }

  public List<Seen> seen() {
    return List.copyOf(seen);
  }

  @Override
  public void close() {
    URLS.remove(url());
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    Seen request =
        new Seen(
            exchange.getRequestMethod(),
            exchange.getRequestURI().toString(),
            exchange.getRequestHeaders(),
            new String(exchange.getRequestBody().readAllBytes(), UTF_8));
    seen.add(request);
    Answer answer = script.apply(request);
    if (answer == null) {
      return;
    }
    answer.headers().stream()
        .map(line -> line.split(": ", 2))
        .forEach(header -> exchange.getResponseHeaders().add(header[0], header[1]));
    byte[] body = request.method().equals("HEAD") ? new byte[0] : answer.body().getBytes(UTF_8);
    long length =
        Optional.ofNullable(exchange.getResponseHeaders().getFirst("Content-Length"))
            .map(Long::parseLong)
            .orElse((long) body.length);
    exchange.sendResponseHeaders(answer.status(), body.length == 0 ? -1 : length);
    if (body.length > 0) {
      exchange.getResponseBody().write(body);
      exchange.getResponseBody().flush();
    }
    exchange.close();
  }
}
