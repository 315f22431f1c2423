package dev.countersign.it.support;

import static dev.countersign.it.support.Testbed.unchecked;

import dev.countersign.stack.host.Ports;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import dev.countersign.stack.tls.Certificates;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Runs the files in {@code examples/}, with local hosts, ports and paths put in. The wiki is at
 * 127.0.0.1 and the payroll at localhost, which are the two names of the tests' certificate.
 */
public record ProxyExamples(int port, int cpPort, int wikiPort, int payrollPort) {
  private static final String CADDY_OPTIONS =
      """
      {
        admin off
        auto_https off
        default_bind 127.0.0.1
      }
      """;

  public enum Proxy {
    DEBIAN_NGINX,
    CURRENT_NGINX,
    DEBIAN_CADDY,
    CURRENT_CADDY,
    TRAEFIK,
    /** As behind a load balancer, which passes on whatever the client sent. */
    TRAEFIK_THAT_TRUSTS_ITS_PEERS
  }

  public String wikiHost() {
    return Ports.HOST + ":" + port;
  }

  public String payrollHost() {
    return "localhost:" + port;
  }

  public Child start(Proxy proxy) {
    Path folder = unchecked(() -> Files.createTempDirectory(Testbed.get().folder, "proxy"));
    Child process =
        Testbed.start(
            switch (proxy) {
              case DEBIAN_NGINX -> nginx(Needs.program("/usr/sbin/nginx"), folder);
              case CURRENT_NGINX -> nginx(current("nginx"), folder);
              case DEBIAN_CADDY -> caddy(Needs.program("/usr/bin/caddy"), folder);
              case CURRENT_CADDY -> caddy(current("caddy"), folder);
              case TRAEFIK -> traefik(folder, false);
              case TRAEFIK_THAT_TRUSTS_ITS_PEERS -> traefik(folder, true);
            });
    process.awaitReady(this::passesRequestsOn);
    return process;
  }

  /** The nginx example of release 0.1.0, in front of the payroll. */
  public Nginx startUnsafeNginx() {
    return new Nginx(
        port,
        localized("it/src/test/resources/unsafe-nginx-example.conf")
            .replace("app.example", "localhost")
            .replace("service.internal:8080", Ports.HOST + ":" + payrollPort));
  }

  private Launch nginx(String program, Path folder) {
    Path shared = write(folder, "site.conf", localized("examples/nginx/countersign-site.conf"));
    return Nginx.launch(
        program,
        "",
        localized("examples/nginx/forward-auth.conf")
            .replace("/etc/nginx/countersign-site.conf", shared.toString()));
  }

  private Launch caddy(String program, Path folder) {
    Path file = write(folder, "Caddyfile", CADDY_OPTIONS + localized("examples/caddy/Caddyfile"));
    return new Launch(
        Testbed.unique("caddy"),
        List.of(program, "run", "--config", file.toString()),
        Map.of("XDG_CONFIG_HOME", folder.toString(), "XDG_DATA_HOME", folder.toString()),
        StopSignal.TERM);
  }

  private Launch traefik(Path folder, boolean trustsPeers) {
    String sites =
        localized("examples/traefik/forward-auth.yml")
            .replace("trustForwardHeader: false", "trustForwardHeader: " + trustsPeers);
    String settings =
        localized("examples/traefik/traefik.yml")
            .replace("trustedIPs: []", trustsPeers ? "trustedIPs: [127.0.0.0/8]" : "trustedIPs: []")
            .replace("/etc/traefik/forward-auth.yml", write(folder, "sites.yml", sites).toString());
    return new Launch(
        Testbed.unique("traefik"),
        List.of(current("traefik"), "--configFile=" + write(folder, "traefik.yml", settings)),
        Map.of(),
        StopSignal.TERM);
  }

  private String localized(String example) {
    Certificates tls = Testbed.get().certificates;
    return unchecked(() -> Files.readString(Testbed.home().resolve(example)))
        .replace("listen 443", "listen " + Ports.HOST + ":" + port)
        .replace("\":443\"", Ports.HOST + ":" + port)
        .replaceAll("(server_name |Host\\(`)wiki.example", "$1" + Ports.HOST)
        .replaceAll("(server_name |Host\\(`)payroll.example", "$1localhost")
        .replace("wiki.example", wikiHost())
        .replace("payroll.example", payrollHost())
        .replace("cp.example:8443", Ports.HOST + ":" + cpPort)
        .replace("cp.example", "localhost")
        .replace("wiki.internal:8080", Ports.HOST + ":" + wikiPort)
        .replace("payroll.internal:8080", Ports.HOST + ":" + payrollPort)
        .replace("/etc/tls/sites.pem", tls.certificate().toString())
        .replace("/etc/tls/sites-key.pem", tls.key().toString())
        .replace("/etc/tls/cp-ca.pem", tls.ca().toString());
  }

  /** Traefik listens before it has read its routes and its certificate. */
  private boolean passesRequestsOn() {
    try (RawHttp http = RawHttp.connect("https://" + wikiHost(), Ports.HOST)) {
      return http.head("GET /.well-known/countersign-cp").read().status() == 200;
    } catch (IllegalStateException | UncheckedIOException notYet) {
      return false;
    }
  }

  private static String current(String program) {
    return Needs.program(Needs.variable("CONDA_PROGRAMS") + "/" + program);
  }

  private static Path write(Path folder, String name, String text) {
    return unchecked(() -> Files.writeString(folder.resolve(name), text));
  }
}
