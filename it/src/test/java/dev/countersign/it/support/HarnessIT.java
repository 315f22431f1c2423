package dev.countersign.it.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.countersign.stack.host.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Other tests would prove nothing if the harness changed their requests or missed evidence. */
class HarnessIT {
  private HttpServer echo;
  private Relay relay;
  private String url;

  @BeforeEach
  void startEcho() throws IOException {
    echo = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    echo.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          exchange.getRequestBody().transferTo(exchange.getResponseBody());
          exchange.close();
        });
    echo.start();
    relay = Relay.to(echo.getAddress().getPort());
    url = "http://" + Ports.HOST + ":" + relay.port();
  }

  @AfterEach
  void stopEcho() {
    relay.close();
    echo.stop(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/a//b/../c/./", "/a%2Fb%20+;x=%C3%A9", "/a?list", "/a?p=b%2F;c&q="})
  void targetsGoOutUnchanged(String target) {
    Http.to(url).request("COPY", target).then().statusCode(200);
    assertThat(relay.received()).startsWith("COPY " + target + " HTTP/1.1\r\n");
  }

  @Test
  void aCutRelayDropsConnectionsUntilItIsMended() {
    relay.cut();
    assertThatThrownBy(() -> Http.to(url).get("/")).isInstanceOf(IOException.class);
    relay.mend();
    try (RawHttp raw = RawHttp.connect(url, Ports.HOST)) {
      assertThat(raw.head("PUT /", "Content-Length: 2").send("hi").read().body()).isEqualTo("hi");
    }
  }

  @Test
  void aDumpShowsEveryTable() throws IOException {
    Sql sql = new Sql(Testbed.get().postgres.database(Testbed.unique("dump")));
    sql.run("CREATE TABLE one AS SELECT 'né' AS name");
    sql.run("CREATE TABLE two AS SELECT 'needle' AS name");
    assertThat(sql.dump()).contains("né", "needle");
  }
}
