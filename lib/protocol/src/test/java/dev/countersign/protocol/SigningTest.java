package dev.countersign.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import java.net.URI;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.erdtman.jcs.JsonCanonicalizer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What we sign and write, checked by other implementations. */
class SigningTest {
  private static final VerifyingKey CP = SigningKey.generate(Algorithm.ES256).verifyingKey();
  private static final M2 MESSAGE = new M2("token_1", 7, 60, "https://[::1]:8443/policies/a~b", CP);

  @ParameterizedTest
  @EnumSource(Algorithm.class)
  void anotherImplementationVerifiesOurGrants(Algorithm algorithm) throws Exception {
    SigningKey key = SigningKey.generate(algorithm);
    byte[] canonical = new JsonCanonicalizer(MESSAGE.toJson().toPrettyString()).getEncodedUTF8();
    JWSObject jws = JWSObject.parse(MESSAGE.signWith(key).signature(), new Payload(canonical));
    JWK jwk = JWK.parse(key.verifyingKey().toPublishedJwk().toString());

    boolean holds =
        switch (algorithm) {
          case RS256 -> jws.verify(new RSASSAVerifier(jwk.toRSAKey()));
          case ES256 -> jws.verify(new ECDSAVerifier(jwk.toECKey()));
          case EDDSA -> jdkVerifies(key.verifyingKey().toPem(), jws);
        };

    assertThat(holds).isTrue();
    assertThat(jws.getHeader().toJSONObject())
        .isEqualTo(
            Map.of(
                "alg",
                algorithm.joseName(),
                "kid",
                jwk.computeThumbprint().toString(),
                "typ",
                "countersign-grant"));
  }

  @ParameterizedTest
  @EnumSource(Algorithm.class)
  void keysSurvivePemAsWindowsSavesIt(Algorithm algorithm) throws VerificationException {
    SigningKey key = SigningKey.generate(algorithm);
    SigningKey reread = SigningKey.parse("\uFEFF" + key.toPem().replace("\n", "\r\n"));

    VerifiedGrant grant =
        MESSAGE
            .signWith(reread)
            .verify(List.of(CP, VerifyingKey.parse(key.verifyingKey().toPem())));

    assertThat(grant.signer()).isEqualTo(key.verifyingKey());
  }

  @Test
  void privateJwksAndPkcs1AreRead() throws Exception {
    JWK rsa = new RSAKeyGenerator(2048).generate();
    JWK ec = new ECKeyGenerator(Curve.P_256).generate();
    byte[] pkcs1 =
        PrivateKeyInfo.getInstance(rsa.toRSAKey().toPrivateKey().getEncoded())
            .getPrivateKey()
            .getOctets();

    for (Map.Entry<String, JWK> form :
        Map.of(rsa.toJSONString(), rsa, ec.toJSONString(), ec, pem("RSA PRIVATE KEY", pkcs1), rsa)
            .entrySet()) {
      VerifyingKey expected = VerifyingKey.parse(form.getValue().toPublicJWK().toJSONString());
      assertThat(MESSAGE.signWith(SigningKey.parse(form.getKey())).verify(List.of(expected)).m2())
          .isEqualTo(MESSAGE);
    }
  }

  @Test
  void aKeyThatCannotSignIsRefusedWithTheCause() throws Exception {
    ObjectNode mismatched =
        SigningKey.generate(Algorithm.EDDSA).verifyingKey().toJwk().put("d", Secrets.random(32));
    Map<String, String> causes =
        Map.of(
            "text",
            "neither PEM nor a JWK",
            CP.toPem(),
            "the PEM holds PUBLIC KEY",
            CP.toJwk().toString(),
            "lacks the member \"d\"",
            mismatched.toString(),
            "do not belong together",
            pem("PRIVATE KEY", new byte[9]),
            "damaged",
            pem(
                "PRIVATE KEY",
                KeyPairGenerator.getInstance("Ed448").generateKeyPair().getPrivate().getEncoded()),
            "Ed25519, RSA or P-256");

    assertThat(causes)
        .allSatisfy(
            (text, cause) ->
                assertThatThrownBy(() -> SigningKey.parse(text))
                    .isInstanceOf(InvalidInputException.class)
                    .hasMessageContaining(cause));
  }

  @Test
  void ourDescriptorVerifiesAtItsOrigin() throws VerificationException {
    SigningKey key = SigningKey.generate(Algorithm.EDDSA);
    String descriptor = Descriptor.sign(key, List.of("https://CP.example:443/"));

    assertThat(Descriptor.verify(descriptor, URI.create("https://cp.example/v1/a")).key())
        .isEqualTo(key.verifyingKey());
  }

  @Test
  void messagesNeverPrintTheirSecrets() {
    Grant grant = MESSAGE.signWith(SigningKey.generate(Algorithm.EDDSA));

    assertThat(
            List.of(
                    grant,
                    MESSAGE,
                    new Challenge(MESSAGE.policy(), "token_1"),
                    new GrantRequest("token_1", CP))
                .toString())
        .doesNotContain("token_1", grant.signature());
  }

  private static boolean jdkVerifies(String pem, JWSObject jws) throws Exception {
    byte[] der = Base64.getMimeDecoder().decode(pem.replaceAll("-----.*-----", ""));
    Signature verifier = Signature.getInstance("Ed25519");
    verifier.initVerify(
        KeyFactory.getInstance("Ed25519").generatePublic(new X509EncodedKeySpec(der)));
    verifier.update(jws.getSigningInput());
    return verifier.verify(jws.getSignature().decode());
  }

  private static String pem(String type, byte[] der) {
    return "-----BEGIN %1$s-----%n%2$s%n-----END %1$s-----%n"
        .formatted(type, Base64.getMimeEncoder().encodeToString(der));
  }
}
