package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.time.Duration;
import java.time.Instant;

/** The JWT with which a CP vouches for one event that it sends to a webhook. */
public final class EventToken {
  private static final String TYPE = "countersign-event+jwt";
  private static final Duration LIFETIME = Duration.ofMinutes(5);

  private EventToken() {}

  /** {@code id} is the same each time that the event is sent. */
  public static String sign(
      SigningKey cp, String origin, String webhook, String id, String body, Instant now) {
    ObjectNode claims =
        Json.object()
            .put("iss", origin)
            .put("aud", webhook)
            .put("jti", id)
            .put("iat", now.getEpochSecond())
            .put("exp", now.plus(LIFETIME).getEpochSecond())
            .put("body_sha256", Secrets.sha256(body));
    TextNode keyId = TextNode.valueOf(cp.verifyingKey().thumbprint());
    return Jws.sign(cp, "kid", keyId, TYPE, Json.bytes(claims));
  }
}
