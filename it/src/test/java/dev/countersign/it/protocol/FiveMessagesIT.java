package dev.countersign.it.protocol;

import static dev.countersign.it.protocol.Outcomes.challenged;
import static dev.countersign.it.protocol.Outcomes.refused;
import static dev.countersign.it.protocol.Outcomes.served;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.EnumSource.Mode.EXCLUDE;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import io.restassured.response.Response;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The round as a client in another language would do it: by the wire format and the JDK alone. */
class FiveMessagesIT {
  @Test
  void aConsumerReadsAFileThroughTheFiveMessages() throws GeneralSecurityException {
    round(GuardedFile.shared(), "EdDSA");
  }

  @FullSuite
  @ParameterizedTest
  @EnumSource(mode = EXCLUDE, names = "EDDSA")
  void theRoundWorksWithEachKindOfKey(Algorithm algorithm) throws GeneralSecurityException {
    try (Acp acp = Acp.create().withKey(SigningKey.generate(algorithm)).launch();
        Cp cp = Cp.create().withKey(SigningKey.generate(algorithm)).start()) {
      round(GuardedFile.at(cp, acp.start()), algorithm.joseName());
    }
  }

  @Test
  void aStrangerGetsNoGrant() {
    GuardedFile guarded = GuardedFile.shared();
    Challenge challenge = guarded.challenge();
    AcpUser stranger = Acp.shared().newUser();
    Object message3 = new GrantRequest(challenge.token(), guarded.cp().key()).toJson();

    refused(stranger.askForGrant(challenge, guarded.cp().key()), 403);
    refused(
        Http.json(Acp.shared().withPassword(guarded.user().name(), "a wrong guess"), message3)
            .post(guarded.policy().path() + "/grants"),
        401);
    challenged(guarded.read(challenge.token()), guarded.policy());
  }

  @Test
  void aChallengeIsTheSameWhetherOrNotTheDataExists() {
    GuardedFile guarded = GuardedFile.shared();
    guarded.account().guard("/nowhere", guarded.policy().allows("read", 1));

    List<String> answers =
        Stream.of("/docs/file", "/docs/missing", "/nowhere/file")
            .map(name -> guarded.cp().http().get(guarded.account().path(name)))
            .map(answer -> withoutToken(answer, challenged(answer, guarded.policy()).get(0)))
            .toList();

    assertThat(answers).containsOnly(answers.get(0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Expect: 100-continue", "Content-Type: text/plain"})
  void aChallengeComesBeforeTheBodyIsRead(String header) {
    GuardedFile guarded = GuardedFile.shared();
    guarded.account().guard("/docs", guarded.policy().allows("write", 1));
    try (RawHttp connection = guarded.cp().raw()) {
      RawHttp.Answer answer =
          connection.head("PUT " + guarded.file(), "Content-Length: 1000000000", header).read();

      assertThat(answer.status()).isEqualTo(401);
      assertThat(answer.header("WWW-Authenticate")).contains(guarded.policy().uri());
    }
    served(guarded.account().asOwner().get(guarded.file()));
  }

  @Test
  void oneTokenOpensEveryItemThatItsPolicyAndKeyGuard() {
    GuardedFile guarded = GuardedFile.shared();
    GuardedFile otherAccount = GuardedFile.at(guarded.cp(), guarded.user(), guarded.policy());
    String sibling = guarded.account().put("/docs/sibling", GuardedFile.CONTENT);

    String token = guarded.token();

    served(guarded.cp().withTokens(token).get(sibling));
    served(otherAccount.read(token));
  }

  private static void round(GuardedFile guarded, String algorithm) throws GeneralSecurityException {
    Cp cp = guarded.cp();
    Acp acp = guarded.policy().acp();
    String policy = guarded.policy().uri();

    String[] descriptor = cp.http().get("/.well-known/countersign-cp").asString().split("\\.", -1);
    assertSigned(cp.key(), algorithm, descriptor[0] + "." + descriptor[1], descriptor[2]);
    assertThat(decode(descriptor[1]).path("origins").get(0).asText()).isEqualTo(cp.url());
    assertThat(decode(descriptor[0]).path("typ").asText()).isEqualTo("countersign-cp");
    JsonNode cpKey = decode(descriptor[0]).get("jwk");

    Response message2 = cp.http().get(guarded.file());
    assertThat(message2.statusCode()).isEqualTo(401);
    String token = message2.path("challenges[0].token");
    assertThat(token).matches("[A-Za-z0-9_-]{22,}");
    assertThat(message2.headers().getValues("WWW-Authenticate"))
        .contains("Countersign policy=\"%s\", token=\"%s\"".formatted(policy, token));

    Response message4 =
        Http.json(guarded.user().withPassword(), Map.of("token", token, "cp", cpKey))
            .post(policy + "/grants");
    assertThat(message4.<Map<String, Object>>path(""))
        .containsOnlyKeys("token", "level", "lifetime", "policy", "cp", "signature")
        .containsAllEntriesOf(
            Map.of("token", token, "level", 1, "lifetime", 300, "policy", policy));
    String signature = message4.path("signature");
    String[] jws = signature.split("\\.\\.", -1);
    String kid = acp.http().get("/.well-known/jwks.json").path("keys[0].kid");
    assertThat(decode(jws[0]))
        .isEqualTo(
            Json.object().put("alg", algorithm).put("kid", kid).put("typ", "countersign-grant"));
    String m2 =
        "{\"cp\":%s,\"level\":1,\"lifetime\":300,\"policy\":\"%s\",\"token\":\"%s\"}"
            .formatted(cp.key().toJwk(), policy, token);
    assertSigned(acp.key(), algorithm, jws[0] + "." + Base64Url.encode(m2.getBytes(UTF_8)), jws[1]);

    served(
        cp.http()
            .header("X-Auth-Token", token)
            .header("Countersign-Level", "1")
            .header("Countersign-Lifetime", "300")
            .header("Countersign-Signature", signature)
            .get(guarded.file()));
    served(guarded.read(token));
  }

  private static void assertSigned(VerifyingKey key, String algorithm, String input, String proof)
      throws GeneralSecurityException {
    List<String> names =
        Map.of(
                "EdDSA", List.of("Ed25519", "Ed25519"),
                "RS256", List.of("RSA", "SHA256withRSA"),
                "ES256", List.of("EC", "SHA256withECDSAinP1363Format"))
            .get(algorithm);
    byte[] der = Base64.getDecoder().decode(key.toPem().replaceAll("-----[A-Z ]+-----|\\s", ""));
    Signature verifier = Signature.getInstance(names.get(1));
    verifier.initVerify(
        KeyFactory.getInstance(names.get(0)).generatePublic(new X509EncodedKeySpec(der)));
    verifier.update(input.getBytes(UTF_8));
    assertThat(verifier.verify(Base64Url.decode(proof))).as("the signature holds").isTrue();
  }

  private static JsonNode decode(String part) {
    return Json.parse(Base64Url.decode(part));
  }

  /** The answer, less the token and the headers that are new each time. */
  private static String withoutToken(Response answer, Challenge challenge) {
    String headers =
        answer.headers().asList().stream()
            .filter(header -> !header.getName().matches("(?i)date|.*-id"))
            .map(Object::toString)
            .collect(Collectors.joining("\n"));
    return (headers + answer.asString()).replace(challenge.token(), "");
  }
}
