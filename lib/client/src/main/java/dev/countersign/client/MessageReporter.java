package dev.countersign.client;

import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.Wire;
import java.util.ArrayList;
import java.util.List;

/** Tells a listener the five messages. Secrets are masked here, and nowhere else. */
final class MessageReporter {
  private static final int MASK_LENGTH = 6;

  private final Listener listener;

  MessageReporter(Listener listener) {
    this.listener = listener;
  }

  void challenged(Request request, int status, Challenges challenges) {
    tell(1, request.toString(), List.of());
    String need =
        challenges.list().size() == 1
            ? "get this token countersigned"
            : "get " + (challenges.oneIsEnough() ? "one" : "each") + " of these countersigned";
    tell(2, status + ", " + need, describe(challenges));
  }

  void referred(Request request, Challenges challenges) {
    tell(3, request.toString(), List.of("no credentials"));
    tell(4, "401, get a partner to countersign one of these", describe(challenges));
  }

  void asking(Request request, GrantRequest body, boolean signedIn) {
    tell(
        3,
        request.toString(),
        List.of(
            signedIn ? "Authorization: Bearer <the user's session>" : "the partner's grant",
            "token " + mask(body.token()) + " for the CP with the key " + body.cp().thumbprint()));
  }

  void granted(Grant grant) {
    M2 m2 = grant.m2();
    tell(
        4,
        "200, level %d for %d s".formatted(m2.level(), m2.lifetime()),
        List.of("token " + mask(m2.token()) + ", signature " + mask(grant.signature())));
  }

  void refused(int status) {
    tell(4, status + ", no grant", List.of());
  }

  void presented(Request request, Grant grant, int status) {
    List<String> details = new ArrayList<>();
    details.add(Wire.TOKEN_HEADER + ": " + mask(grant.m2().token()));
    grant
        .toHeaders()
        .forEach(
            (name, value) ->
                details.add(
                    name + ": " + (name.equals(Wire.SIGNATURE_HEADER) ? mask(value) : value)));
    details.add("The CP answers " + status);
    tell(5, request.toString(), details);
  }

  private void tell(int number, String summary, List<String> details) {
    listener.onMessage(new Message(number, summary.replaceAll("[^ -~]", "?"), details));
  }

  private static String mask(String secret) {
    return "<masked " + Secrets.sha256(secret).substring(0, MASK_LENGTH) + ">";
  }

  private static List<String> describe(Challenges challenges) {
    return challenges.list().stream()
        .map(one -> "token " + mask(one.token()) + " under " + one.policy())
        .toList();
  }
}
