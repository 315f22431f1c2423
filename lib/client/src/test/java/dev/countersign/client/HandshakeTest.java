package dev.countersign.client;

import static dev.countersign.client.Mock.answer;
import static dev.countersign.client.Mock.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The handshake with services that break the protocol. The honest ones are tested in it/. */
class HandshakeTest {
  private final SigningKey cpKey = SigningKey.generate(Algorithm.EDDSA);
  private final SigningKey acpKey = SigningKey.generate(Algorithm.EDDSA);
  private final Mock cp = new Mock();
  private final Mock acp = new Mock();
  private final CountersignClient.Builder builder =
      CountersignClient.builder().acpUser(acp.url(), new Credentials.Session("jwt", Instant.MAX));
  private volatile Function<M2, Grant> signer = m2 -> m2.signWith(acpKey);
  private volatile Supplier<String> policy = () -> acp.url() + "/policies/p";

  @BeforeEach
  void serve() {
    cp.on(
        ".well-known",
        exchange -> answer(exchange, 200, Descriptor.sign(cpKey, List.of(cp.url().toString()))));
    cp.on("v1", this::challenge);
    acp.on(
        ".well-known",
        exchange ->
            answer(exchange, 200, "{\"keys\":[" + acpKey.verifyingKey().toPublishedJwk() + "]}"));
    acp.on(
        "policies",
        exchange -> {
          GrantRequest asked =
              GrantRequest.fromJson(JsonInput.parse(exchange.getRequestBody().readAllBytes()));
          String uri = acp.url() + exchange.getRequestURI().getPath().replace("/grants", "");
          answer(
              exchange, 200, signer.apply(new M2(asked.token(), 1, 300, uri, asked.cp())).toJson());
        });
  }

  @AfterEach
  void stop() {
    cp.close();
    acp.close();
  }

  @Test
  void stopsWhenTheSameChallengeKeepsComing() {
    assertFails(Kind.UNTRUSTED, this::delete).hasMessageContaining("keeps challenging");
    assertThat(acp.count("POST")).isEqualTo(2);
  }

  @Test
  void stopsWhenNewChallengesKeepComing() {
    policy = () -> acp.url() + "/policies/" + Secrets.random(8);
    assertFails(Kind.UNTRUSTED, this::delete).hasMessageContaining("keeps challenging");
    assertThat(cp.count("DELETE")).isEqualTo(20);
  }

  @Test
  void sendsCredentialsOnlyToAPolicysPath() {
    policy = () -> acp.url() + "/other/app";
    assertFails(Kind.UNTRUSTED, this::delete).hasMessageContaining("not the URI of a policy");
    assertThat(acp.requests).isEmpty();
  }

  @Test
  void refusesAMalformedChallenge() {
    cp.on(
        "v1",
        exchange ->
            answer(
                exchange,
                401,
                "",
                "WWW-Authenticate",
                "Countersign policy=\"" + acp.url() + "/policies/../users\", token=\"t\""));
    assertFails(Kind.UNTRUSTED, this::delete).hasMessageContaining("malformed");
    assertThat(acp.requests).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"token", "policy", "cp"})
  void presentsNoGrantForSomethingElse(String changed) {
    signer =
        m2 ->
            new M2(
                    changed.equals("token") ? "other" : m2.token(),
                    m2.level(),
                    m2.lifetime(),
                    changed.equals("policy") ? m2.policy() + "2" : m2.policy(),
                    changed.equals("cp") ? acpKey.verifyingKey() : m2.cp())
                .signWith(acpKey);
    assertFails(Kind.UNTRUSTED, this::delete).hasMessageContaining("another token, policy or CP");
    assertThat(cp.count("DELETE")).isOne();
  }

  @Test
  void presentsNoGrantThatThePinnedKeyDidNotSign() {
    builder.pin(acp.url(), List.of(acpKey.verifyingKey().thumbprint()));
    signer = m2 -> m2.signWith(cpKey);
    assertFails(Kind.UNTRUSTED, this::delete).hasMessageContaining("no pinned key");
    assertThat(cp.count("DELETE")).isOne();
  }

  @Test
  void putsNoOddSignatureIntoAHeader() {
    signer = m2 -> new Grant(m2, "a..b\r\nX-Other: c");
    assertFails(Kind.UNTRUSTED, this::delete).hasMessageContaining("not a detached JWS");
  }

  @Test
  void neverSendsAOneTimeBodyAgain() {
    cp.on("tokens", exchange -> answer(exchange, 201, "{\"challenges\":[]}"));
    Body once = Body.once(new ByteArrayInputStream(new byte[10]), Body.UNKNOWN_LENGTH);
    assertFails(Kind.NOT_SIGNED_IN, () -> builder.build().storage().put(cp.object("o"), once))
        .hasMessageContaining("cannot be sent twice");
    assertThat(cp.count("PUT")).isOne();
  }

  private void delete() throws IOException {
    builder.build().storage().delete(cp.object("o"));
  }

  private void challenge(HttpExchange exchange) throws IOException {
    answer(
        exchange,
        401,
        "",
        "WWW-Authenticate",
        new Challenge(policy.get(), Secrets.random(16)).toHeader());
  }
}
