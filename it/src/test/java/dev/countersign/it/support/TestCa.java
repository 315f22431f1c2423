package dev.countersign.it.support;

import dev.countersign.protocol.SigningKey;
import dev.countersign.stack.host.PrivateFiles;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/**
 * A CA that signs what a test asks for. All have one subject name and no key identifier, so only
 * the signature tells one from another.
 */
public final class TestCa {
  private static final X500Name NAME = new X500Name("CN=Test CA");

  private final KeyPair keys = newKeys();
  private final Path file;

  /** A server's certificate and key, in memory and as PEM files. */
  public record Issued(X509Certificate certificate, KeyPair keys, Path file, Path keyFile) {
    public SSLContext serving() throws GeneralSecurityException, IOException {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      store.setKeyEntry("key", keys.getPrivate(), new char[0], new X509Certificate[] {certificate});
      KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
      managers.init(store, new char[0]);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(managers.getKeyManagers(), null, null);
      return context;
    }
  }

  public TestCa() {
    file =
        Testbed.unchecked(
            () ->
                save(
                    sign(
                        draft(NAME, keys, Duration.ofDays(90))
                            .addExtension(
                                Extension.basicConstraints, true, new BasicConstraints(true)))));
  }

  public Path file() {
    return file;
  }

  /** With a negative time left, the certificate has expired. */
  public Issued issue(String host, Duration left) {
    return Testbed.unchecked(
        () -> {
          KeyPair own = newKeys();
          GeneralNames names = new GeneralNames(new GeneralName(GeneralName.dNSName, host));
          X509Certificate certificate =
              sign(
                  draft(new X500Name("CN=" + host), own, left)
                      .addExtension(Extension.subjectAlternativeName, false, names));
          // GnuTLS reads an EC key only with its public half, which the JDK leaves out.
          String key = SigningKey.parse(pem("PRIVATE KEY", own.getPrivate().getEncoded())).toPem();
          return new Issued(certificate, own, save(certificate), save(key));
        });
  }

  private static X509v3CertificateBuilder draft(X500Name subject, KeyPair own, Duration left) {
    Instant now = Instant.now();
    return new JcaX509v3CertificateBuilder(
        NAME,
        new BigInteger(100, new SecureRandom()),
        Date.from(now.minus(Duration.ofDays(30))),
        Date.from(now.plus(left)),
        subject,
        own.getPublic());
  }

  private X509Certificate sign(X509v3CertificateBuilder draft) throws Exception {
    return new JcaX509CertificateConverter()
        .getCertificate(
            draft.build(new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate())));
  }

  private static Path save(X509Certificate certificate)
      throws GeneralSecurityException, IOException {
    return save(pem("CERTIFICATE", certificate.getEncoded()));
  }

  private static Path save(String text) throws IOException {
    Path path = Testbed.get().folder.resolve("test-ca").resolve(Testbed.unique("pem"));
    PrivateFiles.write(path, text);
    return path;
  }

  private static String pem(String type, byte[] der) {
    String lines = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n".formatted(type, lines, type);
  }

  private static KeyPair newKeys() {
    return Testbed.unchecked(
        () -> {
          KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
          generator.initialize(256);
          return generator.generateKeyPair();
        });
  }
}
