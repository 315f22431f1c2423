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

/**
 * An OpenLDAP of its own, with the testbed's certificate and the default size limit. Three wrong
 * passwords lock a user for an hour. The ACP cannot read X in an entry described as "hide X".
 */
public final class Slapd {
  public static final String ROOT = "dc=corp,dc=example";
  public static final String PEOPLE = "ou=people," + ROOT;
  public static final String GROUPS = "ou=groups," + ROOT;
  private static final String ADMIN = "cn=admin," + ROOT;
  private static final String POLICY = "cn=lockout," + ROOT;
  private static final DirectoryRecipe RECIPE = new DirectoryRecipe("OpenLDAP");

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
        include /etc/ldap/schema/nis.schema
        moduleload /usr/lib/ldap/back_mdb
        moduleload /usr/lib/ldap/ppolicy
        TLSCertificateFile "%s"
        TLSCertificateKeyFile "%s"
        allow bind_anon_dn
        database mdb
        suffix %s
        rootdn %s
        rootpw %s
        directory "%s"
        dbnosync
        index objectClass,cn,member,uniqueMember,memberUid,gidNumber eq
        access to filter="(description=hide cn)" attrs=cn by * none
        access to filter="(description=hide uid)" attrs=uid by * none
        access to filter="(description=hide gidNumber)" attrs=gidNumber by * none
        %s
        overlay ppolicy
        ppolicy_default %s
        """
                .formatted(
                    tls.certificate(),
                    key,
                    ROOT,
                    ADMIN,
                    password,
                    folder,
                    RECIPE.block("text"),
                    POLICY));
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
    add(ROOT, "objectClass: domain");
    addUnit(PEOPLE);
    addUnit(GROUPS);
    add("cn=countersign," + ROOT, "objectClass: person", "sn: ACP", "userPassword: " + password);
    add(
        POLICY,
        "objectClass: device",
        "objectClass: pwdPolicy",
        "pwdAttribute: userPassword",
        "pwdLockout: TRUE",
        "pwdMaxFailure: 3",
        "pwdLockoutDuration: 3600");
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
    return RECIPE.settings(
        label,
        Map.of(
            "URL",
            ldaps ? "ldaps://localhost:" + tlsPort : "ldap://localhost:" + port,
            "CA_FILE",
            Testbed.ca().toString(),
            "BIND_PASSWORD",
            password,
            "ATTRIBUTES",
            "desk=roomNumber,mail[]=mail",
            "RECHECK_SECONDS",
            "1"));
  }

  /** Returns the user's DN. Its password is its name followed by "-password". */
  public String addUser(String name, String... moreLines) {
    Stream<String> lines =
        Stream.of(
            "objectClass: inetOrgPerson",
            "uid: " + name,
            "cn: A",
            "sn: B",
            "roomNumber: 4B",
            "mail: a@corp.example",
            "userPassword: " + name + "-password");
    return add(
        "uid=" + name + "," + PEOPLE,
        Stream.concat(lines, Stream.of(moreLines)).toArray(String[]::new));
  }

  public String addUnit(String dn) {
    return add(dn, "objectClass: organizationalUnit");
  }

  public String addGroup(String name, String memberDn) {
    return add("cn=" + name + "," + GROUPS, "objectClass: groupOfNames", "member: " + memberDn);
  }

  public void setMembers(String groupDn, String... members) {
    set(groupDn, "member", members);
  }

  public void set(String dn, String attribute, String... values) {
    asAdmin(ldap -> ldap.modify(dn, new Modification(ModificationType.REPLACE, attribute, values)));
  }

  public void delete(String dn) {
    asAdmin(ldap -> ldap.delete(dn));
  }

  /** Adds an entry from lines of LDIF, and returns its DN. */
  public String add(String dn, String... lines) {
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
