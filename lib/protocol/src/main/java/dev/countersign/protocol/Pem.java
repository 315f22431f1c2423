package dev.countersign.protocol;

import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.PrivateKeyFactory;
import org.bouncycastle.crypto.util.PrivateKeyInfoFactory;
import org.bouncycastle.crypto.util.PublicKeyFactory;
import org.bouncycastle.crypto.util.SubjectPublicKeyInfoFactory;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.bouncycastle.util.io.pem.PemWriter;

/** Key material to and from the PEM forms that OpenSSL writes. */
final class Pem {
  private Pem() {}

  static AsymmetricKeyParameter readPublic(String text) {
    PemObject block = keyBlock(text);
    if (!block.getType().equals("PUBLIC KEY")) {
      throw wrongType(block, "PUBLIC KEY");
    }
    try {
      return PublicKeyFactory.createKey(block.getContent());
    } catch (IOException | RuntimeException e) {
      throw damaged();
    }
  }

  static AsymmetricKeyParameter readPrivate(String text) {
    PemObject block = keyBlock(text);
    if (!List.of("PRIVATE KEY", "RSA PRIVATE KEY", "EC PRIVATE KEY").contains(block.getType())) {
      throw wrongType(block, "an unencrypted PRIVATE KEY");
    }
    try {
      return PrivateKeyFactory.createKey(asPkcs8(block));
    } catch (IOException | RuntimeException e) {
      throw damaged();
    }
  }

  static String write(AsymmetricKeyParameter key) {
    StringWriter text = new StringWriter();
    try (PemWriter writer = new PemWriter(text)) {
      writer.writeObject(
          key.isPrivate()
              ? new PemObject("PRIVATE KEY", pkcs8(key).getEncoded())
              : new PemObject(
                  "PUBLIC KEY",
                  SubjectPublicKeyInfoFactory.createSubjectPublicKeyInfo(key).getEncoded()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static PrivateKeyInfo pkcs8(AsymmetricKeyParameter key) throws IOException {
    PrivateKeyInfo info = PrivateKeyInfoFactory.createPrivateKeyInfo(key);
    // OpenSSL 3.0 cannot read version 2, in which BouncyCastle appends the public key.
    return key instanceof Ed25519PrivateKeyParameters
        ? new PrivateKeyInfo(info.getPrivateKeyAlgorithm(), info.parsePrivateKey())
        : info;
  }

  private static PrivateKeyInfo asPkcs8(PemObject block) throws IOException {
    if (block.getType().equals("RSA PRIVATE KEY")) {
      return new PrivateKeyInfo(
          new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE),
          RSAPrivateKey.getInstance(block.getContent()));
    }
    if (block.getType().equals("EC PRIVATE KEY")) {
      ECPrivateKey key = ECPrivateKey.getInstance(block.getContent());
      return new PrivateKeyInfo(
          new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, key.getParametersObject()),
          key);
    }
    return PrivateKeyInfo.getInstance(block.getContent());
  }

  private static PemObject keyBlock(String text) {
    PemObject block;
    try (PemReader reader = new PemReader(new StringReader(text))) {
      do {
        block = reader.readPemObject();
      } while (block != null && block.getType().equals("EC PARAMETERS"));
    } catch (IOException | RuntimeException e) {
      throw damaged();
    }
    if (block == null) {
      throw new InvalidInputException("the key is neither PEM nor a JWK");
    }
    return block;
  }

  private static InvalidInputException wrongType(PemObject block, String expected) {
    return new InvalidInputException(
        "expected %s, but the PEM holds %s".formatted(expected, Text.abridged(block.getType())));
  }

  private static InvalidInputException damaged() {
    return new InvalidInputException("the PEM key is damaged, encrypted or of an unknown type");
  }
}
