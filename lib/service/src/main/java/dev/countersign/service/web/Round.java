package dev.countersign.service.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.Urls;
import dev.countersign.service.http.GrantFields;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.vertx.core.MultiMap;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One trip of a browser to an ACP and back. Tokens and grants travel in posted forms, and rest in
 * cookies that only the round's own path gets, so no URL holds one.
 */
public final class Round {
  /** Where an ACP posts its grant, at an origin in the signed descriptor. */
  public static final String RETURN_PATH = "/.well-known/countersign-return";

  public static final String PREFIX = "/rounds/";
  public static final int MAX_FORM_BYTES = 16 * 1024;

  private static final String STATE = "round";
  private static final String ANSWER = "answer";
  private static final Duration LIFETIME = Duration.ofHours(1);
  private static final int MAX_SIGNATURE_LENGTH = 2048;

  /** What came back for a challenge: a grant, or none if the person turned back. */
  public record Answer(Challenge challenge, Optional<GrantFields> grant) {}

  private final WebExchange exchange;
  private final String id;
  private final Cookies cookies;

  public Round(WebExchange exchange, String id) {
    this.exchange = exchange;
    this.id = checkId(id);
    this.cookies = exchange.cookies().at(path());
  }

  public static Round fresh(WebExchange exchange) {
    return new Round(exchange, Secrets.random(16));
  }

  public static String checkId(String id) {
    if (!id.matches("[\\w-]{1,64}")) {
      throw new InvalidInputException(
          "a round's state has 1 to 64 characters out of A-Z, a-z, 0-9, _ and -");
    }
    return id;
  }

  /**
   * Keeps the posted grant in a cookie, and redirects to the round's page. A post from another site
   * brings no cookies, so only the GET that follows can check the browser.
   */
  public static View receive(WebExchange exchange) {
    Query form = exchange.form();
    Round round = new Round(exchange, form.get("state"));
    if (form.get("signature").length() > MAX_SIGNATURE_LENGTH
        || !(form.get("level") + form.get("lifetime") + form.get("signature"))
            .matches("[\\w.-]{0,2100}")) {
      throw new InvalidInputException("what the ACP sent back is no grant");
    }
    ObjectNode answer = Json.object();
    Stream.of("level", "lifetime", "signature")
        .filter(form::has)
        .forEach(field -> answer.put("Countersign-" + field, form.get(field)));
    round.cookies.keep(ANSWER, answer, Duration.ofMinutes(1));
    return View.redirect(round.path());
  }

  /** The page that posts a grant, or the lack of one, to the verified origin that asked. */
  public static View giveBack(
      WebExchange exchange, String origin, String state, Optional<Grant> grant) {
    Map<String, String> fields = new HashMap<>();
    fields.put("state", state);
    grant.ifPresent(
        given -> {
          fields.put("level", String.valueOf(given.m2().level()));
          fields.put("lifetime", String.valueOf(given.m2().lifetime()));
          fields.put("signature", given.signature());
        });
    return post(exchange, origin + RETURN_PATH, fields);
  }

  public String path() {
    return PREFIX + id;
  }

  public ObjectNode state() {
    return (ObjectNode) cookies.get(STATE).orElseThrow(Round::notThisBrowsers);
  }

  public void keep(JsonNode state) {
    cookies.keep(STATE, state, LIFETIME);
  }

  public void end() {
    cookies.take(STATE);
  }

  /** Keeps the state, and gives the page that takes the challenge to its policy's ACP. */
  public View handOff(ObjectNode state, Challenge challenge, String descriptor, int depth) {
    keep(state.put("browser", exchange.browserId()).set("challenge", challenge.toJson()));
    Map<String, String> fields = new HashMap<>();
    fields.put("token", challenge.token());
    fields.put("descriptor", descriptor);
    fields.put("origin", exchange.origin());
    fields.put("state", id);
    fields.put("depth", String.valueOf(depth));
    return post(exchange, challenge.policy() + "/authorize", fields);
  }

  /**
   * What has come back, if anything has. It fails unless this is the browser that was given the
   * token.
   */
  public Optional<Answer> takeAnswer() {
    return cookies
        .take(ANSWER)
        .map(
            answer -> {
              JsonNode state = state();
              if (!Secrets.equal(state.path("browser").asText(), exchange.browserId())) {
                throw notThisBrowsers();
              }
              MultiMap headers = MultiMap.caseInsensitiveMultiMap();
              answer
                  .properties()
                  .forEach(field -> headers.set(field.getKey(), field.getValue().asText()));
              return new Answer(
                  Challenge.fromJson(JsonInput.of(state.path("challenge"))),
                  GrantFields.from(headers));
            });
  }

  private static View post(WebExchange exchange, String url, Map<String, String> fields) {
    String origin = Urls.origin(URI.create(url));
    return exchange.page(200, Templates.onward(url, origin, fields)).postingTo(origin);
  }

  private static Forbidden notThisBrowsers() {
    return new Forbidden(
        "this sign-in is over, or was not started in this browser; open the link again, with cookies allowed");
  }
}
