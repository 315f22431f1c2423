package dev.countersign.cp.door.browser;

import static java.util.Objects.requireNonNullElse;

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
import dev.countersign.service.web.Frame;
import dev.countersign.service.web.WebExchange;
import dev.countersign.service.web.WebExchanges;
import dev.countersign.service.web.Website;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Who a browser is at the CP. Its cookies hold only references to a session and to tokens. */
@Singleton
class BrowserCallers implements WebExchanges {
  private static final String OWNER = "owner";
  private static final String TOKENS = CredentialHashes.COOKIE;

  private final Website site;
  private final Access access;
  private final Callers callers;
  private final InstantSource clock;

  BrowserCallers(CpSettings settings, Access access, Callers callers, InstantSource clock) {
    this.site = new Website("Countersign Files", settings.origins(), settings.sealSecret(), clock);
    this.access = access;
    this.callers = callers;
    this.clock = clock;
  }

  /** Begins a request, with the navigation that fits its cookies. */
  @Override
  public WebExchange exchange(RoutingContext routing) {
    WebExchange exchange = site.exchange(routing);
    Optional<String> account = ownAccount(exchange);
    if (account.isPresent()) {
      exchange.showSignedIn(account.get(), navigation(account.get(), routing.request()));
    } else if (exchange.cookies().get(TOKENS).isPresent()) {
      exchange.showSignedIn("Guest", List.of());
    }
    return exchange;
  }

  private static List<Frame.Link> navigation(String account, HttpServerRequest request) {
    // A malformed query gets a page too, so only what cannot fail to parse is read here.
    Query query = Query.parse(requireNonNullElse(request.query(), "").replaceAll("[^a-z&=]", ""));
    boolean atUsage = query.has("usage");
    boolean atKeys = !atUsage && query.has("keys");
    boolean atGuards = !atUsage && !atKeys && (query.has("guards") || query.has("guard"));
    String home = Links.to(Name.ofAccount(account));
    return List.of(
        new Frame.Link("Files", home, !atUsage && !atKeys && !atGuards),
        new Frame.Link("Guards", home + "?guards", atGuards),
        new Frame.Link("Access keys", home + "?keys", atKeys),
        new Frame.Link("Usage", home + "?usage", atUsage));
  }

  Optional<String> ownAccount(WebExchange exchange) {
    return exchange.cookies().get(OWNER).map(owner -> owner.path("account").asText());
  }

  /** An owner is a stranger in other accounts, so that the CP does not tie its tokens to it. */
  Uni<Caller> identify(WebExchange exchange, Name name) {
    if (!ownAccount(exchange).equals(Optional.of(name.account()))) {
      return consumer(exchange);
    }
    String address = ClientAddress.of(exchange.routing().request());
    return callers
        .identify(exchange.routing(), Credentials.ofSession(address, session(exchange)))
        .chain(
            caller ->
                caller.owns(name.account()) ? Uni.createFrom().item(caller) : consumer(exchange));
  }

  Optional<String> session(WebExchange exchange) {
    return exchange.cookies().get(OWNER).map(owner -> owner.path("session").asText());
  }

  Uni<Caller> consumer(WebExchange exchange) {
    // The sealed cookie is the proof: only the browser that presented the tokens was given it.
    return callers.unsafeIdentifyByHashes(
        exchange.routing(), CredentialHashes.keptIn(exchange.cookies()));
  }

  void keepSession(WebExchange exchange, String account, String session) {
    exchange
        .cookies()
        .keep(
            OWNER,
            Json.object().put("account", account).put("session", session),
            Sessions.LIFETIME);
  }

  /** Puts a token before the live ones that the browser has. */
  Uni<?> keepToken(WebExchange exchange, Token token) {
    return consumer(exchange)
        .invoke(
            caller -> {
              List<Token> held =
                  Stream.concat(Stream.of(token), caller.authenticatedTokens().stream())
                      .limit(Wire.MAX_TOKENS_PER_REQUEST)
                      .toList();
              Instant last =
                  held.stream().map(Token::expiresAt).max(Comparator.naturalOrder()).orElseThrow();
              CredentialHashes.keepIn(
                  exchange.cookies(), held, Duration.between(clock.instant(), last).plusSeconds(2));
            });
  }

  /** Drops each of the browser's tokens. */
  Uni<Void> dropTokens(WebExchange exchange) {
    return consumer(exchange).chain(this::dropTokensOf);
  }

  private Uni<Void> dropTokensOf(Caller caller) {
    return Multi.createFrom()
        .iterable(caller.authenticatedTokens())
        .onItem()
        .transformToUniAndConcatenate(token -> access.drop(caller, token))
        .onItem()
        .ignoreAsUni();
  }

  void forget(WebExchange exchange) {
    exchange.cookies().take(OWNER);
    exchange.cookies().take(TOKENS);
  }
}
