package dev.countersign.cp.door.s3;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.door.Callers;
import dev.countersign.cp.name.Name;
import dev.countersign.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.time.InstantSource;

/** Checks a request's signature, and has {@code Access} identify whoever holds its key. */
@Singleton
class S3Authenticator {
  private final S3Keys keys;
  private final Callers callers;
  private final InstantSource clock;

  S3Authenticator(S3Keys keys, Callers callers, InstantSource clock) {
    this.keys = keys;
    this.callers = callers;
    this.clock = clock;
  }

  Uni<S3Request> authenticate(RoutingContext context, S3Address address) {
    HttpServerRequest http = context.request();
    SentRequest sent =
        new SentRequest(http.method().name(), address, Query.of(http), http.headers());
    return UnverifiedSignature.read(sent.headers(), sent.query())
        .map(claim -> open(claim).chain(key -> signed(context, sent, claim, key)))
        .orElseGet(() -> Uni.createFrom().item(unsigned(context, sent)));
  }

  /** What the request is for, if its address or the key that it claims tells the account. */
  Uni<Name> unverifiedName(HttpServerRequest http, S3Address address) {
    if (address.account().isPresent()) {
      return Uni.createFrom().item(address.name(""));
    }
    UnverifiedSignature claim =
        UnverifiedSignature.read(http.headers(), Query.of(http))
            .orElseThrow(S3Authenticator::noAccount);
    return open(claim).map(key -> address.name(key.account()));
  }

  private Uni<S3Keys.Key> open(UnverifiedSignature claim) {
    return keys.open(claim.accessKeyId(), claim.sessionToken());
  }

  private Uni<S3Request> signed(
      RoutingContext context, SentRequest sent, UnverifiedSignature claim, S3Keys.Key key) {
    Name name = sent.address().name(key.account());
    claim.checkTime(clock.instant());
    UnverifiedSignature.Verified verified = claim.verify(sent, key.secret(), key.account());
    return keys.identify(context, key)
        .map(
            caller ->
                new S3Request(
                    context,
                    name,
                    verified.query(),
                    verified.headers(),
                    verified.payload(),
                    caller));
  }

  /** No guard can make a change public, so a stranger's body is never read. */
  private S3Request unsigned(RoutingContext context, SentRequest sent) {
    if (!sent.method().equals("GET") && !sent.method().equals("HEAD")) {
      throw S3Error.ACCESS_DENIED.exception("an unsigned request can only read");
    }
    if (sent.address().account().isEmpty()) {
      throw noAccount();
    }
    if (KeyHeaders.OVERRIDES.stream().anyMatch(sent.query()::has)) {
      throw S3Error.INVALID_REQUEST.exception("only a signed request can set its answer's headers");
    }
    Name name = sent.address().name("");
    Caller stranger = callers.stranger(context);
    return new S3Request(
        context, name, sent.query(), sent.hoistedHeaders(), S3Payload.UNSIGNED, stranger);
  }

  private static S3Exception noAccount() {
    return S3Error.ACCESS_DENIED.exception(
        "an unsigned request must name its account: use the endpoint that ends in /s3/ACCOUNT");
  }
}
