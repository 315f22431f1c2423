package dev.countersign.acp.authn.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.acp.identity.Session;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Json;
import io.smallrye.jwt.algorithm.SignatureAlgorithm;
import io.smallrye.jwt.auth.principal.DefaultJWTTokenParser;
import io.smallrye.jwt.auth.principal.JWTAuthContextInfo;
import io.smallrye.jwt.auth.principal.ParseException;
import io.smallrye.jwt.build.Jwt;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.jwt.MalformedClaimException;

/**
 * Sessions as JWTs. They differ from grants in key, algorithm and {@code typ} (RFC 8725 section
 * 3.12), so neither passes as the other. They hold no roles or groups, which are read afresh.
 */
@Singleton
class SessionTokens {
  private static final String TYPE = "countersign-session+jwt";

  private final String origin;
  private final SecretKey key;
  private final JWTAuthContextInfo expected = new JWTAuthContextInfo();
  private final DefaultJWTTokenParser parser = new DefaultJWTTokenParser();

  SessionTokens(AcpSettings settings) {
    origin = settings.origin();
    key = new SecretKeySpec(settings.sessionSecret().getBytes(UTF_8), "HmacSHA256");
    expected.setSecretVerificationKey(key);
    expected.setSignatureAlgorithm(Set.of(SignatureAlgorithm.HS256));
    expected.setIssuedBy(origin);
    expected.setExpectedAudience(Set.of(origin));
    expected.setRequiredClaims(Set.of("jti"));
    // The parser reads the system's time, so read() checks the expiry in its place.
    expected.setClockSkew(Integer.MAX_VALUE);
  }

  String write(Session session, UUID userId, Instant now) {
    return Jwt.issuer(origin)
        .audience(origin)
        .subject(userId.toString())
        .claim("jti", session.id().toString())
        .expiresAt(session.expiresAt())
        .issuedAt(now)
        .jws()
        .algorithm(SignatureAlgorithm.HS256)
        .header("typ", TYPE)
        .sign(key);
  }

  /** Empty unless this ACP wrote the token and it has not expired. */
  Optional<Session> read(String token, Instant now) {
    try {
      if (!hasSessionForm(token)) {
        return Optional.empty();
      }
      JwtClaims claims = parser.parse(token, expected).getJwtClaims();
      Instant expiresAt = Instant.ofEpochSecond(claims.getExpirationTime().getValue());

      return now.isBefore(expiresAt)
          ? Optional.of(new Session(UUID.fromString(claims.getJwtId()), expiresAt))
          : Optional.empty();
    } catch (ParseException | MalformedClaimException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** The parser ignores {@code typ}, and accepts base64 that is not canonical. */
  private static boolean hasSessionForm(String token) {
    List<byte[]> parts = Stream.of(token.split("\\.", 4)).map(Base64Url::decode).toList();
    return parts.size() == 3 && TYPE.equals(Json.parse(parts.get(0)).path("typ").textValue());
  }
}
