package dev.countersign.acp.authn.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.acp.identity.Session;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import dev.countersign.service.settings.Environment;
import io.smallrye.jwt.build.Jwt;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SessionTokensTest {
  private static final String ORIGIN = "https://acp.example";
  private static final String SECRET = Secrets.random(32);

  private final Instant now = Instant.parse("2020-01-31T12:00:00Z");
  private final Session session = new Session(UUID.randomUUID(), now.plusSeconds(600));
  private final SessionTokens tokens = tokens(ORIGIN, SECRET);
  private final String token = tokens.write(session, UUID.randomUUID(), now);

  @Test
  void aTokenHoldsUntilExactlyItsExpiry() {
    assertThat(tokens.read(token, session.expiresAt().minusNanos(1))).contains(session);
    assertThat(tokens.read(token, session.expiresAt())).isEmpty();
  }

  @Test
  void anotherAcpsTokenIsRefused() {
    assertThat(tokens(ORIGIN, Secrets.random(32)).read(token, now)).isEmpty();
    assertThat(tokens("https://other.example", SECRET).read(token, now)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"countersign-session+jwt, true", "countersign-grant, false", "JWT, false"})
  void theRightSecretIsNotEnoughWithoutTheRightType(String type, boolean accepted) {
    String signed =
        Jwt.claims(claims()).issuedAt(now).jws().header("typ", type).signWithSecret(SECRET);
    assertThat(tokens.read(signed, now).isPresent()).isEqualTo(accepted);
  }

  @Test
  void anUnsignedTokenIsRefused() {
    String header = "{\"alg\":\"none\",\"typ\":\"countersign-session+jwt\"}";
    String unsigned = Base64Url.encode(header.getBytes(UTF_8)) + "." + part(1) + ".";
    assertThat(tokens.read(unsigned, now)).isEmpty();
  }

  @Test
  void noCharacterOfATokenCanChange() {
    for (int i = 0; i < token.length(); i++) {
      StringBuilder changed = new StringBuilder(token);
      changed.setCharAt(i, (char) (token.charAt(i) + 1));
      assertThat(tokens.read(changed.toString(), now)).as("character %d", i).isEmpty();
    }
  }

  private Map<String, Object> claims() {
    return Map.of(
        "iss",
        ORIGIN,
        "aud",
        ORIGIN,
        "sub",
        "someone",
        "jti",
        session.id().toString(),
        "exp",
        session.expiresAt().getEpochSecond());
  }

  private String part(int index) {
    return token.split("\\.", -1)[index];
  }

  private static SessionTokens tokens(String origin, String secret) {
    Map<String, String> settings =
        Map.of(
            "COUNTERSIGN_URL", origin,
            "COUNTERSIGN_SIGNING_KEY", SigningKey.generate(Algorithm.EDDSA).toPem(),
            "COUNTERSIGN_SESSION_SECRET", secret);
    return new SessionTokens(new AcpSettings(new Environment(settings)));
  }
}
