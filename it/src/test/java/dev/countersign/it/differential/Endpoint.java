package dev.countersign.it.differential;

import dev.countersign.it.support.RawHttp;
import dev.countersign.stack.host.Ports;
import java.net.URI;
import java.util.stream.Collectors;

/** An owner's account at real Swift or at the CP. */
record Endpoint(URI storageUrl, String token) {
  static Endpoint signIn(String authUrl, String user, String key) {
    try (RawHttp raw = RawHttp.connect(authUrl, Ports.HOST)) {
      RawHttp.Answer answer =
          raw.head(
                  "GET " + URI.create(authUrl).getPath(),
                  "X-Auth-User: " + user,
                  "X-Auth-Key: " + key)
              .read();
      return new Endpoint(
          URI.create(answer.header("X-Storage-Url")), answer.header("X-Auth-Token"));
    }
  }

  /** In one write on a new connection: Swift drops one whose body it has not read. */
  Observation ask(Step step) {
    String account = storageUrl.getPath();
    String head =
        step.method()
            + " "
            + account
            + step.target()
            + " HTTP/1.1\r\nHost: "
            + storageUrl.getAuthority()
            + "\r\nX-Auth-Token: "
            + token
            + "\r\nContent-Length: "
            + step.body().length()
            + step.headers().entrySet().stream()
                .map(header -> "\r\n" + header.getKey() + ": " + header.getValue())
                .collect(Collectors.joining());
    try (RawHttp raw = RawHttp.connect(storageUrl.toString(), Ports.HOST)) {
      raw.send(head + "\r\n\r\n" + step.body());
      return Observation.of(
          step.method().equals("HEAD") ? raw.readHead() : raw.read(),
          account.substring(account.lastIndexOf('/') + 1));
    }
  }
}
