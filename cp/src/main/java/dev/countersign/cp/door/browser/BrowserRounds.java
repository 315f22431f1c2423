package dev.countersign.cp.door.browser;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Urls;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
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
   * Says, for the page that follows a round, which policy was used and how many rounds there have
   * been.
   */
  private static final String TRAIL = "trail";

  private static final int MAX_IN_A_ROW = 2 * Guard.MAX_RULES + 2;
  private static final Pattern KEPT_QUERY = Pattern.compile("download|rename|delete|need=[a-z]+");

  private final Access access;
  private final BrowserCallers browserCallers;
  private final String descriptor;

  BrowserRounds(Access access, BrowserCallers browserCallers, CpSettings settings) {
    this.access = access;
    this.browserCallers = browserCallers;
    this.descriptor = Descriptor.sign(settings.key(), settings.origins());
  }

  /** Answers a 401 that has challenges: with a choice among them, or with the way to one's ACP. */
  View challenge(Visit visit, Name name, JsonNode problem) {
    List<Challenge> challenges =
        JsonInput.of(problem.path("challenges"))
            .list(1, Wire.MAX_TOKENS_PER_REQUEST, Challenge::fromJson);
    JsonNode trail = visit.cookies().take(TRAIL).orElseGet(Json::object);
    if (trail.path("rounds").asInt() >= MAX_IN_A_ROW) {
      return visit.problemPage(
          new Problem(
              403,
              "the grants keep running out before they can be used; ask the policy's owner for a longer lifetime"));
    }
    String wanted =
        visit.query().has("with") ? visit.query().get("with") : trail.path("policy").asText();
    Optional<Challenge> chosen =
        challenges.stream().filter(challenge -> challenge.policy().equals(wanted)).findFirst();
    String query =
        Stream.of(requireNonNullElse(visit.routing().request().query(), "").split("&"))
            .filter(KEPT_QUERY.asMatchPredicate())
            .findFirst()
            .orElse("");
    if (chosen.isEmpty()
        && challenges.size() > 1
        && problem.path("require").asText().equals("any")) {
      ObjectNode model =
          Links.describe(visit, name).put("query", query.isEmpty() ? "" : query + "&");
      challenges.forEach(
          challenge ->
              model
                  .withArray("choices")
                  .addObject()
                  .put("policy", challenge.policy())
                  .put("origin", originOf(challenge)));
      return visit.page(401, "choose", model);
    }
    ObjectNode state =
        Json.object()
            .put("name", name.path())
            .put("query", query)
            .put("rounds", trail.path("rounds").asInt() + 1)
            .put("interrupted", visit.routing().request().method().equals(HttpMethod.POST));
    return Round.fresh(visit).handOff(state, chosen.orElse(challenges.get(0)), descriptor, 0);
  }

  /**
   * A token that expired while the person signed in is simply not kept: the page then challenges
   * again.
   */
  Uni<View> finish(Visit visit, String id) {
    Round round = new Round(visit, id);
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
              visit.page(
                  403,
                  "denied",
                  Links.describe(visit, name)
                      .put("account", name.account())
                      .put("acp", originOf(challenge))));
    }
    return access
        .identify(
            new Credentials(
                ClientAddress.of(visit.routing().request()),
                Optional.empty(),
                List.of(challenge.token()),
                answer.get().grant()))
        .call(
            caller ->
                caller.isAnonymous()
                    ? Uni.createFrom().voidItem()
                    : browserCallers.keepToken(visit, caller.authenticatedTokens().get(0)))
        .invoke(
            () ->
                visit
                    .cookies()
                    .keep(
                        TRAIL,
                        Json.object()
                            .put("policy", challenge.policy())
                            .set("rounds", state.path("rounds")),
                        Duration.ofSeconds(15)))
        .map(
            caller ->
                state.path("interrupted").asBoolean()
                    ? visit.redirect(
                        target,
                        "error",
                        "your access had run out, so nothing was changed; it is renewed now, so please try again")
                    : View.redirect(target));
  }

  /** Call when a page has been shown. */
  void arrived(Visit visit) {
    visit.cookies().take(TRAIL);
  }

  private static String originOf(Challenge challenge) {
    return Urls.origin(URI.create(challenge.policy()));
  }
}
