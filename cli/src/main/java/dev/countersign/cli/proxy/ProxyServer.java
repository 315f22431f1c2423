package dev.countersign.cli.proxy;

import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Location;
import dev.countersign.protocol.BasicPassword;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** The loopback endpoint. It admits only a client that knows its secret and is no web page. */
final class ProxyServer implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final String AUTH_PATH = "/auth/v1.0";
  private static final int THREADS = 64;

  private final String secret = "px_" + Secrets.random(24);
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final HttpServer server;
  private final Location account;
  private final Forwarder forwarder;

  private ProxyServer(HttpServer server, Location account, Forwarder forwarder) {
    this.server = server;
    this.account = account;
    this.forwarder = forwarder;
  }

  static ProxyServer start(int port, Location account, Forwarder forwarder) throws IOException {
    // Without it, each small answer waits 40 ms between its head and its body.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    HttpServer server;
    try {
      server =
          HttpServer.create(
              new InetSocketAddress(InetAddress.getAllByName(HOST)[0], port), THREADS);
    } catch (BindException e) {
      throw new Failure(
          ExitCode.LOCAL, "cannot listen on port " + port + "; choose another with --port");
    }
    ProxyServer proxy = new ProxyServer(server, account, forwarder);
    server.setExecutor(proxy.threads);
    server.createContext("/", proxy::handle);
    server.start();
    return proxy;
  }

  /** What Swift clients read from their environment, and where a WebDAV client goes. */
  Map<String, String> variables() {
    Map<String, String> variables = new LinkedHashMap<>();
    variables.put("OS_STORAGE_URL", storageUrl());
    variables.put("OS_AUTH_TOKEN", secret);
    variables.put("ST_AUTH", origin() + AUTH_PATH);
    variables.put("ST_USER", "proxy");
    variables.put("ST_KEY", secret);
    variables.put(
        "DAV_URL", origin() + account.url().getRawPath().replaceFirst("/v1/", "/dav/") + "/");
    variables.put("DAV_PASSWORD", secret);
    return variables;
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  /** An exception makes the server drop the connection, so a broken transfer looks broken. */
  private void handle(HttpExchange exchange) throws IOException {
    Headers headers = exchange.getRequestHeaders();
    String path = exchange.getRequestURI().getRawPath();
    if (!isOwnHost(headers.get("Host")) || headers.containsKey("Origin")) {
      Refusal.send(
          exchange, 403, "the proxy answers only at " + origin() + ", and not to web pages");
    } else if (path.equals("/info") && exchange.getRequestMethod().equals("GET")) {
      forwarder.forward(exchange);
    } else if (path.startsWith("/dav/")) {
      forwardDav(exchange);
    } else if (!isSecret(
        headers.getFirst(path.equals(AUTH_PATH) ? "X-Auth-Key" : Wire.TOKEN_HEADER))) {
      Refusal.send(exchange, 401, "this needs the secret that the proxy printed as it started");
    } else if (path.equals(AUTH_PATH)) {
      exchange.getResponseHeaders().set(Wire.TOKEN_HEADER, secret);
      exchange.getResponseHeaders().set("X-Storage-Url", storageUrl());
      exchange.sendResponseHeaders(200, -1);
    } else if (path.startsWith("/v1/")) {
      forwarder.forward(exchange);
    } else {
      Refusal.send(exchange, 404, "the proxy passes on only /v1/, /dav/ and /info");
    }
    exchange.close();
  }

  private void forwardDav(HttpExchange exchange) throws IOException {
    Headers headers = exchange.getRequestHeaders();
    if (!isSecret(
        BasicPassword.in(requireNonNullElse(headers.getFirst("Authorization"), "")).orElse(null))) {
      exchange.getResponseHeaders().set("WWW-Authenticate", BasicPassword.CHALLENGE);
      Refusal.send(
          exchange, 401, "the password is the secret that the proxy printed as it started");
      return;
    }
    forwarder.forward(exchange);
  }

  /** A page whose own name has been pointed at 127.0.0.1 still sends that name. */
  private boolean isOwnHost(@Nullable List<String> lines) {
    String port = ":" + server.getAddress().getPort();
    return List.of(HOST + port).equals(lines) || List.of("localhost" + port).equals(lines);
  }

  private boolean isSecret(@Nullable String given) {
    return given != null && Secrets.equal(given, secret);
  }

  private String storageUrl() {
    return origin() + account.url().getRawPath();
  }

  private String origin() {
    return "http://" + HOST + ":" + server.getAddress().getPort();
  }
}
