package dev.countersign.cp.key;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.CredentialHashes;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.http.Page;
import dev.countersign.service.limit.RateLimiter;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.NotFound;
import dev.countersign.service.problem.Refusal.Throttled;
import dev.countersign.service.time.MonotonicNanos;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Makes, finds, lists and deletes access keys. */
@Singleton
public class AccessKeys {
  static final KeyTable.Room ROOM_FOR_OWNERS = new KeyTable.Room(1000, 0);
  static final KeyTable.Room ROOM_FOR_CONSUMERS = new KeyTable.Room(10_000, 100);

  /** A consumer's key costs a search of the guards, and anyone who has a token may ask for one. */
  private static final int CONSUMERS_BURST = 200;

  private static final Duration CONSUMERS_PACE = Duration.ofMillis(200);

  private final KeyTable table;
  private final KeySeals seals;
  private final InstantSource clock;
  private final Duration maxLifetime;
  private final RateLimiter limiter;

  AccessKeys(KeyTable table, KeySeals seals, InstantSource clock, CpSettings settings) {
    this.table = table;
    this.seals = seals;
    this.clock = clock;
    this.maxLifetime = settings.tokens().maxKeyLifetime();
    this.limiter = new RateLimiter(CONSUMERS_BURST, CONSUMERS_PACE, new MonotonicNanos(clock));
  }

  /** Refuses a caller that has nothing to trade for a key. */
  public static void requireTokenOrOwner(Caller caller) {
    if (caller.authenticatedTokens().isEmpty() && caller.user().filter(CpUser::owner).isEmpty()) {
      throw Access.unauthorized(
          "an access key is for an authenticated token or an owner's session");
    }
  }

  /** An owner who also presents tokens gets an owner's key only by naming its own account. */
  public Uni<NewKey> create(Caller caller, AccessKeyRequest request) {
    requireTokenOrOwner(caller);
    List<Token> tokens = caller.authenticatedTokens();
    if (request.account().map(caller::owns).orElse(tokens.isEmpty())) {
      return createForOwner(caller, request);
    }
    if (tokens.isEmpty()) {
      throw new Forbidden("a key for another's account needs an authenticated token");
    }
    return createForConsumer(caller, tokens, request);
  }

  /** A key that stands on these of the caller's tokens, and ends with the first of them. */
  public Uni<NewKey> createForConsumer(
      Caller caller, List<Token> tokens, AccessKeyRequest request) {
    CredentialHashes hashes = CredentialHashes.ofConsumersKey(caller, tokens, request.only());
    Duration wait = limiter.take(caller.address(), 1);
    if (!wait.isZero()) {
      throw new Throttled("this address has asked for too many access keys; wait", wait);
    }
    return table
        .accountsTrusting(tokens, request.account())
        .map(trusting -> AccessKey.generate(accountAmong(trusting, request), hashes))
        .chain(key -> add(key, caller, tokens, request));
  }

  /** Empty if the key is unknown or has expired. What it stands on is not checked here. */
  public Uni<Optional<AccessKey>> find(String id) {
    return liveRow(id).map(found -> found.flatMap(row -> seals.open(id, row.sealed())));
  }

  /** Also empty if the secret is wrong. */
  public Uni<Optional<AccessKey>> find(AccessKey.Pair pair) {
    return find(pair.id())
        .map(found -> found.filter(key -> Secrets.equal(pair.secret(), key.secret())));
  }

  public void noteUse(AccessKey key) {
    table.noteUse(key.id());
  }

  public Uni<AccessKeyListing> list(Permit ownership, String account, Page page) {
    ownership.checkOwnership(account);
    return table.list(account, page);
  }

  /**
   * Deletes a key for the owner of its account, or for whoever presents a token that it stands on.
   * That token may have expired, since the key outlasts it. Others do not learn that the key
   * exists.
   */
  public Uni<Void> delete(Caller caller, List<String> presentedTokens, String id) {
    List<String> hashes = presentedTokens.stream().map(Secrets::sha256).toList();
    return liveRow(id)
        .map(
            found -> found.filter(row -> caller.governs(row.account()) || standsOnAny(row, hashes)))
        .map(found -> found.orElseThrow(() -> notTheCallers(caller)))
        .chain(table::delete);
  }

  /** Lets a consumer's key end itself, as its maker may no longer have the token. */
  public Uni<Void> deleteItself(AccessKey.Pair pair) {
    return find(pair)
        .chain(
            key ->
                key.isEmpty()
                    ? Uni.createFrom().item(Optional.<KeyRow>empty())
                    : liveRow(pair.id()))
        .map(found -> found.orElseThrow(AccessKeys::wrongPair))
        .invoke(AccessKeys::refuseOwners)
        .chain(table::delete);
  }

  /** The one refusal for a key that is unknown, has ended, or comes with a wrong secret. */
  public static Failure wrongPair() {
    return Access.unauthorized("the access key or its secret is wrong, or the key has ended");
  }

  private Uni<NewKey> createForOwner(Caller caller, AccessKeyRequest request) {
    CredentialHashes hashes = CredentialHashes.ofOwnersKey(caller, request.only());
    AccessKey key = AccessKey.generate(caller.user().orElseThrow().account(), hashes);
    return add(key, caller, List.of(), request);
  }

  private Uni<NewKey> add(
      AccessKey key, Caller maker, List<Token> tokens, AccessKeyRequest request) {
    Instant now = clock.instant().truncatedTo(ChronoUnit.SECONDS);
    KeyRow row =
        new KeyRow(
            key.id(),
            seals.seal(key),
            key.account(),
            maker.user().map(CpUser::id),
            tokens.stream().findFirst().map(Token::policy).orElse(""),
            tokens.stream().map(Token::hash).distinct().toList(),
            request.name(),
            request.only(),
            now,
            tokens.isEmpty() ? Optional.empty() : Optional.of(endOf(tokens)));
    KeyTable.Room room = row.isOwners() ? ROOM_FOR_OWNERS : ROOM_FOR_CONSUMERS;
    Instant shownEnd = row.expiresAt().map(end -> end.truncatedTo(ChronoUnit.SECONDS)).orElse(null);
    return table
        .add(row, room)
        .invoke(outcome -> requireAdded(outcome, room))
        .replaceWith(new NewKey(key.id(), key.secret(), shownEnd));
  }

  private Instant endOf(List<Token> tokens) {
    return Stream.concat(
            tokens.stream().map(Token::grantEndsAt), Stream.of(clock.instant().plus(maxLifetime)))
        .min(Comparator.naturalOrder())
        .orElseThrow();
  }

  private Uni<Optional<KeyRow>> liveRow(String id) {
    return AccessKey.isId(id)
        ? table.find(id).map(found -> found.filter(row -> row.isLiveAt(clock.instant())))
        : Uni.createFrom().item(Optional.empty());
  }

  /** A stranger must not be able to fill an account's list with keys that open nothing there. */
  private static String accountAmong(Set<String> trusting, AccessKeyRequest request) {
    if (trusting.isEmpty()) {
      throw new Forbidden(
          "no guard%s accepts these tokens"
              .formatted(request.account().isPresent() ? " in this account" : ""));
    }
    return trusting.size() == 1 ? trusting.iterator().next() : "";
  }

  private static void requireAdded(KeyTable.Outcome outcome, KeyTable.Room room) {
    switch (outcome) {
      case ADDED -> {}
      case TOKEN_HAS_ENDED -> throw Access.unauthorized("a token has just ended; get a new one");
      case TOO_MANY_FOR_TOKEN ->
          throw new Conflict(
              "at most %d access keys may stand on one token; delete one"
                  .formatted(room.onToken()));
      case TOO_MANY_FOR_ACCOUNT ->
          throw new Conflict(
              "the account has its %d access keys of this kind; its owner can delete some"
                  .formatted(room.inAccount()));
    }
  }

  private static boolean standsOnAny(KeyRow row, List<String> tokenHashes) {
    return tokenHashes.stream().anyMatch(row.tokenHashes()::contains);
  }

  private static Failure notTheCallers(Caller caller) {
    return caller.isAnonymous()
        ? Access.unauthorized("this needs the owner's session, or a token that the key stands on")
        : new NotFound("you have no such access key");
  }

  private static void refuseOwners(KeyRow row) {
    if (row.isOwners()) {
      throw new Forbidden("an owner's key opens data, but not keys; delete it with a session");
    }
  }
}
