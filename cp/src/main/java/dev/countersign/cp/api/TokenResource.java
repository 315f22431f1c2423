package dev.countersign.cp.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.account.Sessions;
import dev.countersign.cp.door.s3.S3Keys;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Query;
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

/** Tokens without a data request. */
@Singleton
@Path("/tokens")
public class TokenResource {
  private static final int MAX_BODY_BYTES = 16 * 1024;
  private static final String PATH_PREFIX = "/v1/";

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
  public Uni<Response> challenge(HttpServerRequest request) {
    Credentials credentials = Credentials.from(request);
    return JsonBody.read(request, MAX_BODY_BYTES)
        .map(TokenResource::need)
        .chain(
            need ->
                access.identify(credentials).chain(caller -> access.decide(caller, List.of(need))))
        .map(decision -> Answers.json(201, lacking(decision).toJson()));
  }

  @PUT
  @Path("self")
  public Uni<Response> authenticate(HttpServerRequest request) {
    return describe(Credentials.from(request));
  }

  @GET
  @Path("self")
  public Uni<Response> describe(HttpServerRequest request) {
    return describe(Credentials.from(request).withoutGrant());
  }

  @POST
  @Path("self/s3-credentials")
  public Uni<Response> s3Credentials(HttpServerRequest request) {
    Credentials credentials = Credentials.from(request);
    String account = Query.of(request).get("account");
    return access
        .identify(credentials)
        .chain(caller -> s3Keys.issue(credentials, caller, account))
        .map(json -> Answers.json(200, json));
  }

  @DELETE
  @Path("self")
  public Uni<Response> drop(HttpServerRequest request) {
    Credentials credentials = Credentials.from(request).withoutGrant();
    return access
        .identify(credentials)
        .chain(caller -> drop(credentials, caller))
        .replaceWith(Answers::noContent);
  }

  private Uni<Void> drop(Credentials credentials, Caller caller) {
    return credentials.tokens().isEmpty() && caller.user().isPresent()
        ? sessions.end(credentials.session().orElseThrow())
        : access.drop(caller, firstToken(credentials, caller));
  }

  private Uni<Response> describe(Credentials credentials) {
    return access
        .identify(credentials)
        .map(caller -> Answers.json(200, toJson(firstToken(credentials, caller))));
  }

  private ObjectNode toJson(Token token) {
    if (!(token.state() instanceof Token.Authenticated state)) {
      throw Access.unauthorized("the token has no grant yet; PUT it with the headers of message 5");
    }
    // To the nearest second, so that a fresh token shows its whole lifetime.
    long seconds = Duration.between(clock.instant(), token.expiresAt()).plusMillis(500).toSeconds();
    return Json.object()
        .put("policy", token.policy())
        .put("level", state.level())
        .put("expires_in", seconds);
  }

  private static Token firstToken(Credentials credentials, Caller caller) {
    return credentials.tokens().stream()
        .findFirst()
        .flatMap(caller::rowOf)
        .orElseThrow(
            () ->
                Access.unauthorized(
                    "the token is missing, unknown, expired, dropped or another CP user's"));
  }

  private static Decision.Challenged lacking(Decision decision) {
    if (decision instanceof Decision.Challenged challenged) {
      return challenged;
    }
    decision.orRefuse();
    return new Decision.Challenged(List.of(), false);
  }

  private static Need need(JsonInput json) {
    json.only("operation", "path");
    Operation operation = json.required("operation").text(Operation::fromWireName);
    JsonInput path = json.required("path");
    String decoded = path.checked(() -> PercentCoding.decode(path.text(MAX_BODY_BYTES)));
    if (!decoded.startsWith(PATH_PREFIX)) {
      throw path.invalid("must start with " + PATH_PREFIX);
    }
    Name name = Name.parse(decoded.substring(PATH_PREFIX.length()));
    if (operation == Operation.MANAGE && name.isObject()) {
      throw path.invalid("must name a container for the operation manage");
    }
    return new Need(operation, name);
  }
}
