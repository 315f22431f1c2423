package dev.countersign.cp.door.browser;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Urls;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.web.Flash;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The CP's side of a round in a browser: messages 2 and 5. */
@Singleton
class BrowserRounds {
  /**
   * The cookie that tells the page after a round which policy was used, and how many rounds there
   * have been in a row.
   */
  private static final String TRAIL = "trail";

  private static final Duration TRAIL_LIFETIME = Duration.ofSeconds(15);
  private static final String NOTHING_WAS_CHANGED =
      "your access had run out, so nothing was changed; it is renewed now, so please try again";
  private static final int MAX_IN_A_ROW = 2 * Guard.MAX_RULES + 2;
  private static final Pattern KEPT_QUERY =
      Pattern.compile("download|rename|delete|key|need=[a-z]+");

  /** A policy under which a person may sign in, and the origin of its ACP. */
  record Choice(String policy, String origin) {}

  private final Access access;
  private final BrowserCallers browserCallers;
  private final String descriptor;

  BrowserRounds(Access access, BrowserCallers browserCallers, CpSettings settings) {
    this.access = access;
    this.browserCallers = browserCallers;
    this.descriptor = Descriptor.sign(settings.key(), settings.origins());
  }

  /** Sends the browser to the ACP of one of the challenges, or asks the person to choose one. */
  View challenge(WebExchange exchange, Name name, Decision.Challenged decision) {
    List<Challenge> challenges = decision.challenges();
    JsonNode trail = exchange.cookies().take(TRAIL).orElseGet(Json::object);
    if (trail.path("rounds").asInt() >= MAX_IN_A_ROW) {
      return exchange.problemPage(
          new Forbidden(
              "the grants keep running out before they can be used; ask the policy's owner for a longer lifetime"));
    }
    String wanted =
        exchange.query().has("with") ? exchange.query().get("with") : trail.path("policy").asText();
    Optional<Challenge> chosen =
        challenges.stream().filter(challenge -> challenge.policy().equals(wanted)).findFirst();
    String query =
        Stream.of(requireNonNullElse(exchange.routing().request().query(), "").split("&"))
            .filter(KEPT_QUERY.asMatchPredicate())
            .findFirst()
            .orElse("");
    if (chosen.isEmpty() && challenges.size() > 1 && decision.oneIsEnough()) {
      List<Choice> choices =
          challenges.stream().map(each -> new Choice(each.policy(), originOf(each))).toList();
      return exchange.page(
          401,
          Templates.choose(Item.of(exchange, name), query.isEmpty() ? "" : query + "&", choices));
    }
    ObjectNode state =
        Json.object()
            .put("name", name.path())
            .put("query", query)
            .put("rounds", trail.path("rounds").asInt() + 1)
            .put("interrupted", exchange.routing().request().method().equals(HttpMethod.POST));
    return Round.fresh(exchange).handOff(state, chosen.orElse(challenges.get(0)), descriptor, 0);
  }

  /** Takes what the ACP sent back, and leads to the page that the round interrupted. */
  Uni<View> finish(WebExchange exchange, String id) {
    Round round = new Round(exchange, id);
    JsonNode state = round.state();
    Name name = Name.parse(state.path("name").asText());
    String query = state.path("query").asText();
    String target = Links.to(name) + (query.isEmpty() ? "" : "?" + query);
    Optional<Round.Answer> answer = round.takeAnswer();
    round.end();
    if (answer.isEmpty()) {
      return Uni.createFrom().item(View.redirect(target));
    }
    Challenge challenge = answer.get().challenge();
    if (answer.get().grant().isEmpty()) {
      return Uni.createFrom()
          .item(
              exchange.page(
                  403, Templates.denied(Item.of(exchange, name), originOf(challenge), null)));
    }
    return keepToken(exchange, answer.get())
        .invoke(() -> keepTrail(exchange, challenge, state))
        .map(
            kept ->
                state.path("interrupted").asBoolean()
                    ? exchange.redirect(target, Flash.ofError(NOTHING_WAS_CHANGED))
                    : View.redirect(target));
  }

  /** A token that expired while the person signed in is not kept, so the page challenges again. */
  private Uni<?> keepToken(WebExchange exchange, Round.Answer answer) {
    Credentials credentials =
        new Credentials(
            ClientAddress.of(exchange.routing().request()),
            Optional.empty(),
            List.of(answer.challenge().token()),
            answer.grant());
    return access
        .identify(credentials)
        .call(
            caller ->
                caller.isAnonymous()
                    ? Uni.createFrom().voidItem()
                    : browserCallers.keepToken(exchange, caller.authenticatedTokens().get(0)));
  }

  private static void keepTrail(WebExchange exchange, Challenge challenge, JsonNode state) {
    JsonNode trail =
        Json.object().put("policy", challenge.policy()).set("rounds", state.path("rounds"));
    exchange.cookies().keep(TRAIL, trail, TRAIL_LIFETIME);
  }

  /** A page has been shown, so the next round is the first in a row again. */
  void arrived(WebExchange exchange) {
    exchange.cookies().take(TRAIL);
  }

  private static String originOf(Challenge challenge) {
    return Urls.origin(URI.create(challenge.policy()));
  }
}
