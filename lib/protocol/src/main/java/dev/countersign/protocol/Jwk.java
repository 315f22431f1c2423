package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECNamedDomainParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.params.RSAPrivateCrtKeyParameters;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;

/** Key material to and from JWK members (RFC 7518 section 6, RFC 8037 section 2). */
final class Jwk {
  static final ECDomainParameters P256 =
      new ECNamedDomainParameters(
          SECObjectIdentifiers.secp256r1,
          CustomNamedCurves.getByOID(SECObjectIdentifiers.secp256r1));

  private static final int COORDINATE_BYTES = 32;
  private static final List<String> PRIVATE_MEMBERS = List.of("d", "p", "q", "dp", "dq", "qi");

  /** Members that other tools add, and that say nothing about the key itself. */
  private static final List<String> LABELS =
      List.of("alg", "kid", "use", "key_ops", "ext", "x5c", "x5t", "x5t#S256", "x5u");

  private Jwk() {}

  static AsymmetricKeyParameter readPublic(JsonInput jwk) {
    String type = jwk.required("kty").text(16);
    if (PRIVATE_MEMBERS.stream().anyMatch(jwk.node()::has)) {
      throw jwk.invalid("is a private key; give only its public half");
    }
    return switch (type) {
      case "OKP" -> ed25519(withMembers(jwk, "crv", "x"));
      case "EC" -> p256(withMembers(jwk, "crv", "x", "y"));
      case "RSA" -> rsa(withMembers(jwk, "e", "n"));
      default -> throw jwk.required("kty").invalid("must be OKP, RSA or EC");
    };
  }

  static JsonInput publicHalf(JsonInput privateJwk) {
    privateJwk.required("d");
    return JsonInput.of(privateJwk.node().<ObjectNode>deepCopy().without(PRIVATE_MEMBERS));
  }

  static AsymmetricKeyParameter readPrivate(JsonInput jwk, Algorithm algorithm) {
    return switch (algorithm) {
      case EDDSA -> new Ed25519PrivateKeyParameters(coordinate(jwk, "d"));
      case ES256 -> new ECPrivateKeyParameters(new BigInteger(1, coordinate(jwk, "d")), P256);
      case RS256 ->
          new RSAPrivateCrtKeyParameters(
              unsigned(jwk, "n"),
              unsigned(jwk, "e"),
              unsigned(jwk, "d"),
              unsigned(jwk, "p"),
              unsigned(jwk, "q"),
              unsigned(jwk, "dp"),
              unsigned(jwk, "dq"),
              unsigned(jwk, "qi"));
    };
  }

  /** The key's RFC 7638 members, in that RFC's order. */
  static ObjectNode write(AsymmetricKeyParameter key) {
    ObjectNode jwk = Json.object();
    if (key instanceof Ed25519PublicKeyParameters ed) {
      return jwk.put("crv", "Ed25519")
          .put("kty", "OKP")
          .put("x", Base64Url.encode(ed.getEncoded()));
    }
    if (key instanceof ECPublicKeyParameters ec) {
      ECPoint point = ec.getQ().normalize();
      return jwk.put("crv", "P-256")
          .put("kty", "EC")
          .put("x", Base64Url.encode(point.getAffineXCoord().getEncoded()))
          .put("y", Base64Url.encode(point.getAffineYCoord().getEncoded()));
    }
    RSAKeyParameters rsa = (RSAKeyParameters) key;
    return jwk.put("e", Base64Url.encode(BigIntegers.asUnsignedByteArray(rsa.getExponent())))
        .put("kty", "RSA")
        .put("n", Base64Url.encode(BigIntegers.asUnsignedByteArray(rsa.getModulus())));
  }

  private static JsonInput withMembers(JsonInput jwk, String... members) {
    return jwk.only(
        Stream.of(List.of("kty"), List.of(members), LABELS).flatMap(List::stream).toList());
  }

  private static AsymmetricKeyParameter ed25519(JsonInput jwk) {
    requireCurve(jwk, "Ed25519");
    byte[] x = coordinate(jwk, "x");
    return built(jwk, "is not a usable point on Ed25519", () -> new Ed25519PublicKeyParameters(x));
  }

  private static AsymmetricKeyParameter p256(JsonInput jwk) {
    requireCurve(jwk, "P-256");
    BigInteger x = new BigInteger(1, coordinate(jwk, "x"));
    BigInteger y = new BigInteger(1, coordinate(jwk, "y"));
    return built(
        jwk,
        "is not a point on P-256",
        () -> new ECPublicKeyParameters(P256.getCurve().validatePoint(x, y), P256));
  }

  private static AsymmetricKeyParameter rsa(JsonInput jwk) {
    BigInteger modulus = unsigned(jwk, "n");
    BigInteger exponent = unsigned(jwk, "e");
    // The last argument skips a primality test that a stranger's key could make last for seconds.
    return built(
        jwk, "is not an RSA key", () -> new RSAKeyParameters(false, modulus, exponent, true));
  }

  private static AsymmetricKeyParameter built(
      JsonInput jwk, String complaint, Supplier<AsymmetricKeyParameter> constructor) {
    try {
      return constructor.get();
    } catch (IllegalArgumentException e) {
      throw jwk.invalid(complaint);
    }
  }

  private static void requireCurve(JsonInput jwk, String curve) {
    if (!jwk.required("crv").text(16).equals(curve)) {
      throw jwk.required("crv").invalid("must be " + curve);
    }
  }

  private static byte[] coordinate(JsonInput jwk, String name) {
    byte[] bytes = jwk.required(name).text(Base64Url::decode);
    if (bytes.length != COORDINATE_BYTES) {
      throw jwk.required(name).invalid("must hold " + COORDINATE_BYTES + " bytes");
    }
    return bytes;
  }

  private static BigInteger unsigned(JsonInput jwk, String name) {
    byte[] bytes = jwk.required(name).text(Base64Url::decode);
    // A leading zero would give the key another thumbprint than its sender computes.
    if (bytes.length == 0 || (bytes[0] == 0 && !PRIVATE_MEMBERS.contains(name))) {
      throw jwk.required(name).invalid("must be a number with no leading zero byte");
    }
    return new BigInteger(1, bytes);
  }
}
