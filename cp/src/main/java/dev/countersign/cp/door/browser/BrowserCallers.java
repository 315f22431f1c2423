package dev.countersign.cp.door.browser;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.CredentialHashes;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.account.Sessions;
import dev.countersign.cp.door.Callers;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.Visit;
import dev.countersign.service.web.Visits;
import dev.countersign.service.web.Website;
import io.quarkus.qute.Engine;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Who a browser is at the CP. Its cookies hold only references to a session and to tokens. */
@Singleton
class BrowserCallers implements Visits {
  private static final String OWNER = "owner";
  private static final String TOKENS = CredentialHashes.COOKIE;

  private final Website site;
  private final Access access;
  private final Callers callers;

  BrowserCallers(Engine templates, CpSettings settings, Access access, Callers callers) {
    this.site =
        new Website(templates, "Countersign Files", settings.origins(), settings.operatorSecret());
    this.access = access;
    this.callers = callers;
  }

  @Override
  public Visit visit(RoutingContext routing) {
    return begin(routing);
  }

  /** Begins a request, with the navigation that fits its cookies. */
  Visit begin(RoutingContext routing) {
    Visit visit = site.visit(routing);
    Optional<String> account = ownAccount(visit);
    if (account.isPresent()) {
      String home = Links.to(Name.ofAccount(account.get()));
      Query query =
          Query.parse(requireNonNullElse(routing.request().query(), "").replaceAll("[^a-z&=]", ""));
      String current =
          query.has("usage")
              ? "Usage"
              : query.has("guards") || query.has("guard") ? "Guards" : "Files";
      ArrayNode nav = visit.shared().put("signedIn", account.get()).putArray("nav");
      for (String label : List.of("Files", "Guards", "Usage")) {
        nav.addObject()
            .put("label", label)
            .put("href", home + (label.equals("Files") ? "" : "?" + label.toLowerCase(Locale.ROOT)))
            .put("current", label.equals(current));
      }
    } else if (visit.cookies().get(TOKENS).isPresent()) {
      visit.shared().put("signedIn", "Guest");
    }
    return visit;
  }

  Optional<String> ownAccount(Visit visit) {
    return visit.cookies().get(OWNER).map(owner -> owner.path("account").asText());
  }

  /** An owner is a stranger in other accounts, so that the CP does not tie its tokens to it. */
  Uni<Caller> identify(Visit visit, Name name) {
    if (!ownAccount(visit).equals(Optional.of(name.account()))) {
      return consumer(visit);
    }
    String address = ClientAddress.of(visit.routing().request());
    return callers
        .identify(visit.routing(), Credentials.ofSession(address, session(visit)))
        .chain(
            caller ->
                caller.owns(name.account()) ? Uni.createFrom().item(caller) : consumer(visit));
  }

  Optional<String> session(Visit visit) {
    return visit.cookies().get(OWNER).map(owner -> owner.path("session").asText());
  }

  Uni<Caller> consumer(Visit visit) {
    // The sealed cookie is the proof: only the browser that presented the tokens was given it.
    return access.unsafeIdentifyByHashes(
        ClientAddress.of(visit.routing().request()), CredentialHashes.keptIn(visit.cookies()));
  }

  void keepSession(Visit visit, String account, String session) {
    visit
        .cookies()
        .keep(
            OWNER,
            Json.object().put("account", account).put("session", session),
            Sessions.LIFETIME);
  }

  /** Puts a token before the live ones that the browser has. */
  Uni<?> keepToken(Visit visit, Token token) {
    return consumer(visit)
        .invoke(
            caller -> {
              List<Token> held =
                  Stream.concat(Stream.of(token), caller.authenticatedTokens().stream())
                      .limit(Wire.MAX_TOKENS_PER_REQUEST)
                      .toList();
              Instant last =
                  held.stream().map(Token::expiresAt).max(Comparator.naturalOrder()).orElseThrow();
              CredentialHashes.keepIn(
                  visit.cookies(), held, Duration.between(Instant.now(), last).plusSeconds(2));
            });
  }

  /** Drops each of the browser's tokens. */
  Uni<Void> dropTokens(Visit visit) {
    return consumer(visit).chain(this::dropTokensOf);
  }

  private Uni<Void> dropTokensOf(Caller caller) {
    return Multi.createFrom()
        .iterable(caller.authenticatedTokens())
        .onItem()
        .transformToUniAndConcatenate(token -> access.drop(caller, token))
        .onItem()
        .ignoreAsUni();
  }

  void forget(Visit visit) {
    visit.cookies().take(OWNER);
    visit.cookies().take(TOKENS);
  }
}
