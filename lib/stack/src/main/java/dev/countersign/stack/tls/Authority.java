package dev.countersign.stack.tls;

import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.host.StackException;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.UUID;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemWriter;

/**
 * A CA that signs one certificate for the loopback names. Its key is never stored, so trusting it
 * lets nobody pose as another site.
 */
final class Authority {
  /** Apple's clients refuse a server certificate that lasts more than 825 days. */
  private static final Duration VALIDITY = Duration.ofDays(820);

  private final KeyPair keys;
  private final X500Name name = new X500Name("CN=Countersign local CA " + UUID.randomUUID());
  private final Instant notBefore;

  private Authority(Instant now) throws GeneralSecurityException {
    keys = newKeys();
    notBefore = now.minus(Duration.ofDays(1));
  }

  static void issue(Certificates files, Instant now) throws IOException {
    try {
      Authority authority = new Authority(now);
      KeyPair server = newKeys();
      // The CA's file is the last to appear, and so marks a complete set.
      Files.deleteIfExists(files.ca());
      write(files.key(), "PRIVATE KEY", server.getPrivate().getEncoded());
      write(files.certificate(), "CERTIFICATE", authority.serverCertificate(server.getPublic()));
      write(files.ca(), "CERTIFICATE", authority.ownCertificate());
    } catch (GeneralSecurityException | OperatorCreationException e) {
      throw new StackException("cannot make a certificate: " + e.getMessage(), e);
    }
  }

  private byte[] ownCertificate()
      throws GeneralSecurityException, IOException, OperatorCreationException {
    return sign(
        draft(name, keys.getPublic())
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
            .addExtension(
                Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign)));
  }

  private byte[] serverCertificate(PublicKey key)
      throws GeneralSecurityException, IOException, OperatorCreationException {
    GeneralName[] names = {
      new GeneralName(GeneralName.dNSName, "localhost"),
      new GeneralName(GeneralName.iPAddress, Ports.HOST)
    };
    return sign(
        draft(new X500Name("CN=localhost"), key)
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
            .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
            .addExtension(
                Extension.extendedKeyUsage,
                false,
                new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth))
            .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names)));
  }

  /** Strict verifiers, such as Python's, demand both key identifiers. */
  private X509v3CertificateBuilder draft(X500Name subject, PublicKey key)
      throws GeneralSecurityException, IOException {
    JcaX509ExtensionUtils identifiers = new JcaX509ExtensionUtils();
    return new JcaX509v3CertificateBuilder(
            name,
            new BigInteger(127, new SecureRandom()).add(BigInteger.ONE),
            Date.from(notBefore),
            Date.from(notBefore.plus(VALIDITY)),
            subject,
            key)
        .addExtension(
            Extension.subjectKeyIdentifier, false, identifiers.createSubjectKeyIdentifier(key))
        .addExtension(
            Extension.authorityKeyIdentifier,
            false,
            identifiers.createAuthorityKeyIdentifier(keys.getPublic()));
  }

  private byte[] sign(X509v3CertificateBuilder draft)
      throws IOException, OperatorCreationException {
    return draft
        .build(new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate()))
        .getEncoded();
  }

  private static KeyPair newKeys() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"));
    return generator.generateKeyPair();
  }

  private static void write(Path file, String type, byte[] der) throws IOException {
    StringWriter text = new StringWriter();
    try (PemWriter pem = new PemWriter(text)) {
      pem.writeObject(new PemObject(type, der));
    }
    PrivateFiles.write(file, text.toString());
  }
}
