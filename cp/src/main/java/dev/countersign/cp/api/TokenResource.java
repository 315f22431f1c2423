package dev.countersign.cp.api;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.access.Narrowing;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.account.Sessions;
import dev.countersign.cp.door.s3.S3Keys;
import dev.countersign.cp.http.Admits;
import dev.countersign.cp.http.Audience;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** Messages 1, 2 and 5 without a data request, and what a holder may do with its own token. */
@Singleton
@Path("/tokens")
public class TokenResource {
  private static final int MAX_BODY_BYTES = 16 * 1024;

  /** An authenticated token as its holder sees it. {@code expiresIn} is in seconds. */
  @RegisterForReflection
  record TokenAnswer(String policy, int level, long expiresIn) implements Answer {}

  private final Access access;

  private final Sessions sessions;
  private final InstantSource clock;
  private final S3Keys s3Keys;

  TokenResource(Access access, Sessions sessions, InstantSource clock, S3Keys s3Keys) {
    this.s3Keys = s3Keys;
    this.access = access;

    this.sessions = sessions;
    this.clock = clock;
  }

  @POST
  @Admits(Audience.AS_ACCESS_DECIDES)
  public Uni<Response> challenge(HttpServerRequest request) {
    Credentials credentials = Credentials.from(request);
    return JsonBody.read(request, MAX_BODY_BYTES)
        .map(Need::fromJson)
        .chain(need -> decide(credentials, need))
        .map(decision -> Answers.json(201, challengesIn(decision).toJson()));
  }

  @PUT
  @Path("self")
  @Admits(Audience.AS_ACCESS_DECIDES)
  public Uni<Response> authenticate(HttpServerRequest request) {
    return describe(Credentials.from(request));
  }

  @GET
  @Path("self")
  @Admits(Audience.AS_ACCESS_DECIDES)
  public Uni<Response> describe(HttpServerRequest request) {
    return describe(Credentials.from(request).withoutGrant());
  }

  @POST
  @Path("self/s3-credentials")
  @Admits(Audience.AS_ACCESS_DECIDES)
  public Uni<Response> s3Credentials(HttpServerRequest request) {
    Credentials credentials = Credentials.from(request);
    String account = Query.of(request).get("account");
    return access
        .identify(credentials)
        .chain(
            caller ->
                OptionalBody.read(request, MAX_BODY_BYTES)
                    .map(json -> Narrowing.in(json.only("only")))
                    .chain(only -> s3Keys.issue(credentials, caller, account, only)))
        .map(issued -> Answers.json(200, issued));
  }

  @DELETE
  @Path("self")
  @Admits(Audience.AS_ACCESS_DECIDES)
  public Uni<Response> drop(HttpServerRequest request) {
    Credentials credentials = Credentials.from(request).withoutGrant();
    return access
        .identify(credentials)
        .chain(caller -> drop(credentials, caller))
        .replaceWith(Answers::noContent);
  }

  private Uni<Void> drop(Credentials credentials, Caller caller) {
    if (credentials.tokens().isEmpty() && caller.user().isPresent()) {
      return sessions.end(credentials.session().orElseThrow());
    }
    String first = credentials.tokens().stream().findFirst().orElseThrow(TokenResource::noToken);
    Optional<Token> live = caller.rowOf(first);
    if (live.isPresent()) {
      return access.drop(caller, live.get());
    }
    return access
        .dropOutlived(caller, first)
        .chain(
            dropped -> dropped ? Uni.createFrom().voidItem() : Uni.createFrom().failure(noToken()));
  }

  private Uni<Decision> decide(Credentials credentials, Need need) {
    return access.identify(credentials).chain(caller -> access.decide(caller, List.of(need)));
  }

  private Uni<Response> describe(Credentials credentials) {
    return access
        .identify(credentials)
        .map(caller -> Answers.json(200, toAnswer(firstToken(credentials, caller))));
  }

  private TokenAnswer toAnswer(Token token) {
    if (!(token.state() instanceof Token.Authenticated state)) {
      throw Access.unauthorized("the token has no grant yet; PUT it with the headers of message 5");
    }
    // To the nearest second, so that a fresh token shows its whole lifetime.
    long seconds = Duration.between(clock.instant(), token.expiresAt()).plusMillis(500).toSeconds();
    return new TokenAnswer(token.policy(), state.level(), seconds);
  }

  private static Token firstToken(Credentials credentials, Caller caller) {
    return credentials.tokens().stream()
        .findFirst()
        .flatMap(caller::rowOf)
        .orElseThrow(TokenResource::noToken);
  }

  private static Unauthenticated noToken() {
    return Access.unauthorized(
        "the token is missing, unknown, expired, dropped or another CP user's");
  }

  /** No challenges if the caller is permitted already. Throws if no token would help. */
  private static Decision.Challenged challengesIn(Decision decision) {
    if (decision instanceof Decision.Challenged challenged) {
      return challenged;
    }
    decision.orRefuse();
    return new Decision.Challenged(List.of(), false);
  }
}
