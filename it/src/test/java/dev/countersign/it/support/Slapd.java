package dev.countersign.it.support;

import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.Modification;
import com.unboundid.ldap.sdk.ModificationType;
import dev.countersign.protocol.SigningKey;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import dev.countersign.stack.tls.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** An OpenLDAP of its own, with the testbed's certificate, that lets only its admin search. */
public final class Slapd {
  public static final String PEOPLE = "ou=people,dc=corp";
  public static final String GROUPS = "ou=groups,dc=corp";
  private static final String ADMIN = "cn=admin,dc=corp";

  private final String password = Testbed.unique("secret");
  private final int port = Ports.free();
  private final int tlsPort = Ports.free();
  private final Launch launch;
  private Child process;

  public Slapd() throws IOException {
    String program = Needs.program("/usr/sbin/slapd");
    String name = Testbed.unique("slapd");
    Path folder = Files.createDirectory(Testbed.get().folder.resolve(name));
    Certificates tls = Testbed.get().certificates;
    // GnuTLS reads an EC key only with its public half, which the JDK leaves out.
    Path key =
        Files.writeString(
            folder.resolve("key.pem"), SigningKey.parse(Files.readString(tls.key())).toPem());
    Path config =
        Files.writeString(
            folder.resolve("slapd.conf"),
            """
        include /etc/ldap/schema/core.schema
        include /etc/ldap/schema/cosine.schema
        include /etc/ldap/schema/inetorgperson.schema
        moduleload /usr/lib/ldap/back_mdb
        TLSCertificateFile "%s"
        TLSCertificateKeyFile "%s"
        allow bind_anon_dn
        database mdb
        suffix dc=corp
        rootdn %s
        rootpw %s
        directory "%s"
        access to * by anonymous auth
        """
                .formatted(tls.certificate(), key, ADMIN, password, folder));
    launch =
        new Launch(
            name,
            List.of(
                program,
                "-d",
                "stats",
                "-f",
                config.toString(),
                "-h",
                "ldap://127.0.0.1:%d ldaps://127.0.0.1:%d".formatted(port, tlsPort)),
            Map.of(),
            StopSignal.TERM);
    start();
    add("dc=corp", "objectClass: domain", "dc: corp");
    add(PEOPLE, "objectClass: organizationalUnit", "ou: people");
    add(GROUPS, "objectClass: organizationalUnit", "ou: groups");
  }

  public void start() {
    process = Testbed.start(launch);
    process.awaitReady(() -> process.output().contains("slapd starting"));
  }

  public void stop() {
    process.stop();
  }

  public String log() {
    return process.output();
  }

  /** An ACP's settings for this directory, by LDAPS or else by StartTLS. */
  public Map<String, String> settings(String label, boolean ldaps) {
    String prefix = "COUNTERSIGN_LDAP_" + label;
    return Map.of(
        prefix + "_URL",
        ldaps ? "ldaps://localhost:" + tlsPort : "ldap://localhost:" + port,
        prefix + "_CA_FILE",
        Testbed.ca().toString(),
        prefix + "_BIND_DN",
        ADMIN,
        prefix + "_BIND_PASSWORD",
        password,
        prefix + "_USER_BASE",
        PEOPLE,
        prefix + "_GROUP_BASE",
        GROUPS,
        prefix + "_ATTRIBUTES",
        "desk=roomNumber,mail[]=mail",
        prefix + "_RECHECK_SECONDS",
        "1");
  }

  /** Returns the user's DN. Its password is its name followed by "-password". */
  public String addUser(String name) {
    return add(
        "uid=" + name + "," + PEOPLE,
        "objectClass: inetOrgPerson",
        "uid: " + name,
        "cn: A",
        "sn: B",
        "roomNumber: 4B",
        "mail: a@corp.example",
        "userPassword: " + name + "-password");
  }

  public String addGroup(String name, String memberDn) {
    return add(
        "cn=" + name + "," + GROUPS,
        "objectClass: groupOfNames",
        "cn: " + name,
        "member: " + memberDn);
  }

  public void setMembers(String groupDn, String... members) {
    asAdmin(
        ldap ->
            ldap.modify(groupDn, new Modification(ModificationType.REPLACE, "member", members)));
  }

  public void delete(String dn) {
    asAdmin(ldap -> ldap.delete(dn));
  }

  private String add(String dn, String... lines) {
    asAdmin(
        ldap ->
            ldap.add(
                Stream.concat(Stream.of("dn: " + dn), Stream.of(lines)).toArray(String[]::new)));
    return dn;
  }

  private interface Change {
    Object apply(LDAPConnection ldap) throws Exception;
  }

  private void asAdmin(Change change) {
    Testbed.unchecked(
        () -> {
          try (LDAPConnection ldap = new LDAPConnection(Ports.HOST, port, ADMIN, password)) {
            return change.apply(ldap);
          }
        });
  }
}
