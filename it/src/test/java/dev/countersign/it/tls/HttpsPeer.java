package dev.countersign.it.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** An HTTPS server that notes each request, and refuses it. */
final class HttpsPeer implements AutoCloseable {
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final HttpsServer server =
      HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);

  HttpsPeer(ServerCertificate shown) throws IOException, GeneralSecurityException {
    server.setHttpsConfigurator(new HttpsConfigurator(shown.issue().serving()));
    server.createContext("/", this::note);
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  String url() {
    return "https://localhost:" + port();
  }

  /** Each request's target, headers and body, as one text. */
  List<String> requests() {
    return List.copyOf(requests);
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void note(HttpExchange exchange) throws IOException {
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    requests.add(exchange.getRequestURI() + " " + exchange.getRequestHeaders().entrySet() + body);
    exchange.getResponseHeaders().set("Connection", "close");
    exchange.sendResponseHeaders(400, -1);
    exchange.close();
  }
}
