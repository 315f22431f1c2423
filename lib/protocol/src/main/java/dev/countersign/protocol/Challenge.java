package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.regex.Pattern;

/** Message 2: the policy that guards the data, and a token to have countersigned under it. */
public record Challenge(String policy, String token) {
  public static final String SCHEME = "Countersign";

  private static final Pattern HEADER =
      Pattern.compile(SCHEME + " policy=\"([^\"]*)\", *token=\"([^\"]*)\"");

  public Challenge {
    Urls.checkPolicy(policy);
    Wire.checkToken(token);
  }

  /** The challenges in a {@code WWW-Authenticate} value, which a proxy may have joined. */
  public static List<Challenge> fromHeader(String value) {
    return HEADER
        .matcher(value)
        .results()
        .map(match -> new Challenge(match.group(1), match.group(2)))
        .toList();
  }

  public static Challenge fromJson(JsonInput json) {
    return new Challenge(
        json.required("policy").text(Urls::checkPolicy),
        json.required("token").text(Wire::checkToken));
  }

  public String toHeader() {
    return SCHEME + " policy=\"" + policy + "\", token=\"" + token + "\"";
  }

  public ObjectNode toJson() {
    return Json.object().put("policy", policy).put("token", token);
  }

  @Override
  public String toString() {
    return "challenge for " + policy;
  }
}
