package dev.countersign.acp.gate;

import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.protocol.Text;
import java.util.Base64;
import java.util.List;
import java.util.Locale;

/** What an {@code Authorization} header holds: the paper's IDdata. */
sealed interface Credentials {
  /** RFC 7617, in UTF-8. */
  record Basic(String name, String password) implements Credentials {
    @Override
    public String toString() {
      return "a password";
    }
  }

  /** RFC 6750. */
  record Bearer(String token) implements Credentials {
    @Override
    public String toString() {
      return "a bearer token";
    }
  }

  /** Reads the request's {@code Authorization} lines, or fails with 401. */
  static Credentials parse(List<String> lines) {
    if (lines.size() != 1) {
      throw Unauthorized.noCredentials();
    }
    String[] parts = lines.get(0).strip().split(" +", 2);
    String value = parts.length == 2 ? parts[1] : "";
    return switch (parts[0].toLowerCase(Locale.ROOT)) {
      case "basic" -> basic(value);
      case "bearer" -> new Bearer(value);
      default -> throw Unauthorized.because("the Authorization scheme must be Basic or Bearer");
    };
  }

  private static Basic basic(String encoded) {
    String[] pair;
    try {
      pair = Text.strictUtf8(Base64.getDecoder().decode(encoded), "Basic").split(":", 2);
    } catch (IllegalArgumentException e) {
      throw Unauthorized.because("Basic credentials must be UTF-8 text in base64");
    }
    if (pair.length != 2) {
      throw Unauthorized.because("Basic credentials must be name:password");
    }
    return new Basic(pair[0], pair[1]);
  }
}
