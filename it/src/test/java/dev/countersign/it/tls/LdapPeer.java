package dev.countersign.it.tls;

import dev.countersign.it.support.Needs;
import dev.countersign.it.support.TestCa;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** An OpenLDAP with no entries, whose log shows who tried to bind. */
final class LdapPeer implements AutoCloseable {
  private final int port = Ports.free();
  private final int tlsPort = Ports.free();
  private final Child process;

  LdapPeer(ServerCertificate shown) throws IOException {
    String program = Needs.program("/usr/sbin/slapd");
    TestCa.Issued issued = shown.issue();
    String name = Testbed.unique("slapd");
    Path config =
        Files.writeString(
            issued.file().resolveSibling(name),
            """
            include /etc/ldap/schema/core.schema
            TLSCertificateFile "%s"
            TLSCertificateKeyFile "%s"
            """
                .formatted(issued.file(), issued.keyFile()));
    String listeners = "ldap://127.0.0.1:%d ldaps://127.0.0.1:%d".formatted(port, tlsPort);
    List<String> command =
        List.of(program, "-d", "stats", "-f", config.toString(), "-h", listeners);
    process = Testbed.start(new Launch(name, command, Map.of(), StopSignal.TERM));
    process.awaitReady(() -> process.output().contains("slapd starting"));
  }

  /** With {@code ldap}, the ACP uses StartTLS. */
  String url(String scheme) {
    return scheme + "://localhost:" + (scheme.equals("ldaps") ? tlsPort : port);
  }

  List<String> binds() {
    return process.output().lines().filter(line -> line.contains(" BIND ")).toList();
  }

  @Override
  public void close() {
    process.stop();
  }
}
