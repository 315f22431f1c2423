package dev.countersign.cli.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.client.Credentials.Session;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Urls;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A saved sign-in at one service. It holds a session, and never a password. */
public record SignIn(Kind kind, URI service, String user, Session session, List<String> roles) {
  private static final int MAX_TEXT = 64 << 10;
  private static final int MAX_ROLES = 64;

  public enum Kind {
    /** A user of an ACP. */
    ACP,
    /** A CP user who acts by its own rights. */
    OWNER,
    /** A CP user whose session goes beside a consumer's tokens. */
    BILLED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static SignIn fromJson(String service, JsonInput json) {
    JsonInput kind = json.required("kind");
    return new SignIn(
        Stream.of(Kind.values())
            .filter(known -> known.label().equals(kind.text(MAX_TEXT)))
            .findAny()
            .orElseThrow(() -> kind.invalid("is unknown")),
        URI.create(Urls.parseOrigin(service)),
        json.required("user").text(MAX_TEXT),
        new Session(
            json.required("token").text(MAX_TEXT),
            Instant.ofEpochSecond(
                json.required("expires").number(0, Instant.MAX.getEpochSecond()))),
        rolesIn(json));
  }

  public static List<String> rolesIn(JsonInput json) {
    return json.required("roles").list(0, MAX_ROLES, role -> role.text(MAX_TEXT));
  }

  ObjectNode toJson() {
    return Json.object()
        .put("kind", kind.label())
        .put("user", user)
        .put("token", session.token())
        .put("expires", session.expires().getEpochSecond())
        .set("roles", Json.strings(roles));
  }
}
