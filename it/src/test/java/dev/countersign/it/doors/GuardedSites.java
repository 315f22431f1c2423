package dev.countersign.it.doors;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpServer;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.ProxyExamples;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Ports;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One CP with several sites, and the services of two of them: a wiki and a payroll. */
final class GuardedSites implements AutoCloseable {
  static final int CHALLENGES_PER_SECOND = 5;

  /** A request as a service got it. */
  record Seen(String service, String line, Headers headers, int bytes) {}

  final Queue<Seen> seen = new ConcurrentLinkedQueue<>();
  final Cp cp = Cp.create();
  final ProxyExamples examples;
  final Account account;

  /** May read the wiki, except for {@code /admin/}. */
  final Consumer reader;

  /** May read the payroll. */
  final Consumer clerk;

  private final HttpServer wiki = service("wiki");
  private final HttpServer payroll = service("payroll");

  GuardedSites() {
    examples =
        new ProxyExamples(
            Ports.free(), cp.port(), wiki.getAddress().getPort(), payroll.getAddress().getPort());
    site("WIKI", examples.wikiHost(), "acme/wiki");
    site("VAULT", examples.wikiHost() + "/vault", "acme/vault");
    site("PAYROLL", examples.payrollHost(), "acme/payroll");
    site("OLD", "swift.example/v1/AUTH_x", "acme");
    cp.with("COUNTERSIGN_FORWARD_OLD_KIND", "swift")
        .with("COUNTERSIGN_TRUSTED_PROXIES", Ports.HOST)
        .with("COUNTERSIGN_CHALLENGES_PER_SECOND", CHALLENGES_PER_SECOND)
        .start();
    account = cp.newAccount("acme");
    reader = Consumer.of(account, "/wiki", "read list").also("/vault", "read");
    clerk = Consumer.of(account, "/payroll", "read list");
    Consumer.of(account, "/wiki/admin/", "read list");
  }

  /** Sends these lines, and no others, as a request's head. */
  static RawHttp.Answer send(String url, String from, Stream<String> lines) {
    try (RawHttp http = RawHttp.connect(url, from)) {
      return http.send(lines.collect(Collectors.joining("\r\n", "", "\r\n\r\n"))).read();
    }
  }

  static String tokenOf(Consumer consumer) {
    return "X-Auth-Token: " + consumer.token();
  }

  @Override
  public void close() {
    cp.close();
    wiki.stop(0);
    payroll.stop(0);
  }

  private void site(String label, String address, String name) {
    cp.with("COUNTERSIGN_FORWARD_" + label + "_URL", "https://" + address)
        .with("COUNTERSIGN_FORWARD_" + label + "_NAME", name);
  }

  private HttpServer service(String name) {
    HttpServer server =
        Testbed.unchecked(
            () -> HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0));
    server.createContext(
        "/",
        exchange -> {
          seen.add(
              new Seen(
                  name,
                  exchange.getRequestMethod() + " " + exchange.getRequestURI(),
                  exchange.getRequestHeaders(),
                  exchange.getRequestBody().readAllBytes().length));
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    server.start();
    return server;
  }
}
