package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.Modification;
import com.unboundid.ldap.sdk.ModificationType;
import com.unboundid.util.ssl.SSLUtil;
import com.unboundid.util.ssl.TrustAllTrustManager;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A new Active Directory domain, served by Samba with its LDAP service alone. Three wrong passwords
 * lock a user. The ports are fixed, so it listens on a loopback address of its own.
 */
public final class Samba implements AutoCloseable {
  public static final String ROOT = "dc=corp,dc=example";
  public static final String USERS = "cn=Users," + ROOT;

  private static final int PORT = 636;
  private static final String CONFIG =
      """
      [global]
      netbios name = DC1
      workgroup = CORP
      realm = CORP.EXAMPLE
      server role = active directory domain controller
      server services = ldap
      interfaces = %1$s/8
      bind interfaces only = yes
      pid directory = %2$s/run
      ncalrpc dir = %2$s/run/rpc
      log file = %2$s/log
      """;

  private final String password = "A-" + Testbed.unique("secret");
  private final String address =
      "127.77.%d.%d"
          .formatted(
              ThreadLocalRandom.current().nextInt(256),
              ThreadLocalRandom.current().nextInt(1, 255));
  private final Path folder;
  private final Child process;
  private final LDAPConnection admin;

  public Samba() throws IOException {
    String samba = Needs.program("/usr/sbin/samba");
    String tool = Needs.program("samba-tool");
    String openssl = Needs.program("openssl");
    Needs.that(
        Files.isDirectory(Path.of("/usr/share/samba/setup")),
        "samba-ad-provision is not installed");
    Needs.that(System.getProperty("user.name").equals("root"), "Samba must run as root");
    // Not in the testbed's folder, whose path may be too long for Samba's Unix sockets.
    folder = Files.createTempDirectory("samba");
    certify(openssl);
    provision(tool);
    process =
        Testbed.start(
            new Launch(
                Testbed.unique("samba"),
                List.of(
                    samba,
                    "-i",
                    "-M",
                    "single",
                    "-s",
                    folder + "/etc/smb.conf",
                    "--option=tls keyfile=" + folder + "/key.pem",
                    "--option=tls certfile=" + folder + "/certificate.pem",
                    "--option=tls cafile="),
                Map.of(),
                StopSignal.TERM));
    process.awaitReady(this::listens);
    admin = Testbed.unchecked(this::connectAsAdmin);
    set(ROOT, "lockoutThreshold", "3");
    addUser("countersign");
  }

  public Map<String, String> settings(String label) {
    return new DirectoryRecipe("Active Directory")
        .settings(
            label,
            Map.of(
                "URL",
                "ldaps://" + address,
                "CA_FILE",
                folder + "/certificate.pem",
                "BIND_PASSWORD",
                passwordOf("countersign"),
                "RECHECK_SECONDS",
                "1"));
  }

  public static String passwordOf(String name) {
    return "Password-" + Integer.toHexString(name.hashCode());
  }

  /** Returns the user's DN. */
  public String addUser(String name) {
    Entry user = new Entry("cn=" + name + "," + USERS);
    user.addAttribute("objectClass", "user");
    user.addAttribute("sAMAccountName", name);
    user.addAttribute("userAccountControl", "512");
    user.addAttribute("unicodePwd", ('"' + passwordOf(name) + '"').getBytes(UTF_16LE));
    return add(user);
  }

  public String addGroup(String dn, String accountName, String... members) {
    Entry group = new Entry(dn);
    group.addAttribute("objectClass", "group");
    group.addAttribute("sAMAccountName", accountName);
    List.of(members).forEach(member -> group.addAttribute("member", member));
    return add(group);
  }

  public String addUnit(String dn) {
    Entry unit = new Entry(dn);
    unit.addAttribute("objectClass", "organizationalUnit");
    return add(unit);
  }

  public String get(String dn, String attribute) {
    return Testbed.unchecked(() -> admin.getEntry(dn, attribute).getAttributeValue(attribute));
  }

  public void set(String dn, String attribute, String... values) {
    Testbed.unchecked(
        () -> admin.modify(dn, new Modification(ModificationType.REPLACE, attribute, values)));
  }

  @Override
  public void close() throws IOException {
    admin.close();
    process.stop();
    PrivateFiles.deleteTree(folder);
  }

  /** The testbed's certificate is for another address. */
  private void certify(String openssl) {
    Finished.run(
            openssl,
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-subj",
            "/CN=dc1",
            "-addext",
            "subjectAltName=IP:" + address,
            "-keyout",
            folder + "/key.pem",
            "-out",
            folder + "/certificate.pem")
        .succeeded();
  }

  private void provision(String tool) throws IOException {
    Path config = Files.writeString(folder.resolve("smb.conf"), CONFIG.formatted(address, folder));
    Finished.run(
            tool,
            "domain",
            "provision",
            "--configfile=" + config,
            "--targetdir=" + folder,
            "--realm=CORP.EXAMPLE",
            "--domain=CORP",
            "--server-role=dc",
            "--dns-backend=NONE",
            "--host-name=dc1",
            "--host-ip=" + address,
            "--adminpass=" + password)
        .succeeded();
  }

  private boolean listens() {
    try (Socket probe = new Socket(address, PORT)) {
      return probe.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }

  private String add(Entry entry) {
    Testbed.unchecked(() -> admin.add(entry));
    return entry.getDN();
  }

  /** Samba takes a simple bind only over TLS. */
  private LDAPConnection connectAsAdmin() throws GeneralSecurityException, LDAPException {
    SSLUtil tls = new SSLUtil(new TrustAllTrustManager());
    return new LDAPConnection(
        tls.createSSLSocketFactory(), address, PORT, "Administrator@corp.example", password);
  }
}
