package dev.countersign.cp.access;

import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.SessionLookup;
import dev.countersign.cp.account.UserLookup;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.VerifiedRecall;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * The one decision point. A front door first identifies the caller, then asks for a permit, and
 * reaches data only with that permit. The paper's own steps are in {@link TokenValidator}.
 */
@Singleton
public class Access {
  private final SessionLookup sessions;
  private final UserLookup users;
  private final GuardLookup guards;
  private final EquivalentGuards equivalentGuards;
  private final TokenTable tokens;
  private final TokenValidator validator;
  private final Challenges challenges;
  private final AccessMetrics metrics;

  Access(
      SessionLookup sessions,
      UserLookup users,
      TokenTable tokens,
      GuardLookup guards,
      EquivalentGuards equivalentGuards,
      InstantSource clock,
      CpSettings settings,
      MeterRegistry registry) {
    this.metrics = new AccessMetrics(registry);
    this.sessions = sessions;
    this.users = users;
    this.guards = guards;
    this.equivalentGuards = equivalentGuards;
    this.tokens = tokens;
    this.validator =
        new TokenValidator(
            tokens, clock, settings.publicKeys(), settings.tokens().maxLifetime(), metrics);
    this.challenges = new Challenges(tokens, clock, settings.tokens(), metrics);
  }

  /** A refusal with no Countersign challenge. HTTP requires some scheme, so it names Swift's. */
  public static Unauthenticated unauthorized(String detail) {
    return new Unauthenticated(detail, List.of("Swift realm=\"countersign\""));
  }

  /** Checks the credentials once for the whole request, so a transfer may outlast its token. */
  public Uni<Caller> identify(Credentials credentials) {
    return userOf(credentials.session().map(Secrets::sha256))
        .chain(user -> validateTokens(credentials, user));
  }

  /**
   * Believes that the request holds the credentials behind these hashes, and checks only that they
   * are still valid. The door must first have checked that the sealed hashes belong to the sender,
   * for example by the signature of an S3 request.
   */
  public Uni<Caller> unsafeIdentifyByHashes(String address, CredentialHashes hashes) {
    return hashes
        .keyUser()
        .map(this::userOfKey)
        .orElseGet(() -> userOf(hashes.sessionHash()))
        .chain(user -> findTokens(address, hashes, user));
  }

  /**
   * An S3 client that has not signed its request. It cannot answer a challenge, so it gets none.
   */
  public Caller stranger(String address) {
    return new Caller(address, Optional.empty(), List.of(), Caller.Kind.S3, Narrowing.NONE);
  }

  /**
   * Ends a token that has expired while its grant lasts, and says whether this is one. Its holder
   * can do nothing else with it, but access keys may still stand on it.
   */
  public Uni<Boolean> dropOutlived(Caller caller, String token) {
    return validator
        .findGranted(Secrets.sha256(token), Caller.idOf(caller.user()))
        .call(row -> row.isPresent() ? tokens.drop(row.get().hash()) : Uni.createFrom().voidItem())
        .map(Optional::isPresent);
  }

  /** Ends a token that the caller has presented. */
  public Uni<Void> drop(Caller caller, Token token) {
    if (!caller.tokens().contains(token)) {
      throw new IllegalStateException(
          "a route tried to drop a token that its caller does not hold");
    }
    return tokens.drop(token.hash());
  }

  /** Ends the tokens that an ACP has recalled, and with them all that stands on them. */
  public Uni<Integer> recall(VerifiedRecall recall) {
    return tokens.recall(recall).invoke(metrics::recalled);
  }

  /** Decides a request that has all of these needs. If one is refused, none is challenged. */
  public Uni<Decision> decide(Caller caller, List<Need> needs) {
    return checkEach(caller, needs).chain(checks -> combine(caller, checks));
  }

  /** The permit for all of these needs. Fails with a challenge or a refusal if there is none. */
  public Uni<Permit> require(Caller caller, List<Need> needs) {
    return decide(caller, needs).map(Decision::orRefuse);
  }

  public Uni<Permit> require(Caller caller, Operation operation, Name name) {
    return require(caller, List.of(new Need(operation, name)));
  }

  /** A permit for those of the needs that the caller meets now. It issues no challenge. */
  public Uni<Permit> permitWhereMet(Caller caller, List<Need> needs) {
    return checkEach(caller, needs).map(checks -> new Permit(caller, needsMet(checks)));
  }

  /** Whether a further grant might let the caller do this. It issues no challenge. */
  public Uni<Boolean> lacksOnlyTokens(Caller caller, Need need) {
    return checkEach(caller, List.of(need))
        .map(checks -> checks.get(need) instanceof LevelCheck.Lacking);
  }

  /** For an owner: the guards that decide each operation on the name, narrowest first. */
  public Uni<Map<Operation, List<DecidingGuard>>> decidingGuards(Permit ownership, Name name) {
    ownership.checkOwnership(name.account());
    List<Need> needs =
        Stream.of(Operation.values()).map(operation -> new Need(operation, name)).toList();
    return FoundGuards.of(needs, guards, equivalentGuards).map(found -> found.chainsOf(needs));
  }

  /** Steps 1 and 2 for each token in turn. A grant belongs to the first token. */
  private Uni<Caller> validateTokens(Credentials credentials, Optional<CpUser> user) {
    long cpUser = Caller.idOf(user);
    return inTurn(credentials.tokens().size(), index -> validate(credentials, index, cpUser))
        .map(
            rows ->
                new Caller(
                    credentials.address(), user, rows, Caller.Kind.HANDSHAKE, Narrowing.NONE));
  }

  private Uni<Optional<Token>> validate(Credentials credentials, int index, long cpUser) {
    String token = credentials.tokens().get(index);
    if (!Challenges.isOurs(token)) {
      return Uni.createFrom().item(Optional.empty());
    }
    return index == 0 && credentials.grant().isPresent()
        ? validator.authenticate(token, cpUser, credentials.grant().get())
        : validator.findUnexpired(Secrets.sha256(token), cpUser);
  }

  private Uni<Caller> findTokens(String address, CredentialHashes hashes, Optional<CpUser> user) {
    long cpUser = Caller.idOf(user);
    List<String> tokenHashes = hashes.tokenHashes();
    IntFunction<Uni<Optional<Token>>> lookUp =
        hashes.kind() == Caller.Kind.ACCESS_KEY
            ? index -> validator.findGranted(tokenHashes.get(index), cpUser)
            : index -> validator.findUnexpired(tokenHashes.get(index), cpUser);
    return inTurn(tokenHashes.size(), lookUp)
        .map(rows -> new Caller(address, user, rows, hashes.kind(), hashes.only()));
  }

  /** A key has the rights that it was made with, and only while its user still has them. */
  private Uni<Optional<CpUser>> userOfKey(CredentialHashes.KeyUser maker) {
    return users
        .userWithId(maker.id())
        .map(
            found ->
                found
                    .filter(user -> user.owner() || !maker.isOwner())
                    .map(user -> new CpUser(user.id(), user.account(), maker.isOwner())));
  }

  /** Runs the look-ups one after another, and collects the rows that they find. */
  private static Uni<List<Token>> inTurn(int count, IntFunction<Uni<Optional<Token>>> lookUp) {
    List<Token> rows = new ArrayList<>();
    Uni<?> steps = Uni.createFrom().voidItem();
    for (int i = 0; i < count; i++) {
      int index = i;
      steps = steps.chain(() -> lookUp.apply(index)).invoke(row -> row.ifPresent(rows::add));
    }
    return steps.replaceWith(rows);
  }

  private Uni<Optional<CpUser>> userOf(Optional<String> sessionHash) {
    return sessionHash
        .map(sessions::userOf)
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  private static List<Need> needsMet(Map<Need, LevelCheck> checks) {
    return checks.keySet().stream()
        .filter(need -> checks.get(need) instanceof LevelCheck.Met)
        .toList();
  }

  private Uni<Map<Need, LevelCheck>> checkEach(Caller caller, List<Need> needs) {
    List<Need> guarded = new ArrayList<>(needs);
    guarded.removeIf(need -> caller.owns(need.name().account()));
    return FoundGuards.of(guarded, guards, equivalentGuards)
        .map(found -> checkLevels(caller, needs, found));
  }

  private static Map<Need, LevelCheck> checkLevels(
      Caller caller, List<Need> needs, FoundGuards found) {
    Map<Need, LevelCheck> checks = new LinkedHashMap<>();
    for (Need need : needs) {
      LevelCheck check = LevelCheck.of(need, caller, found);
      if (check instanceof LevelCheck.Met met && met.isPublic()) {
        caller.admittedAsPublic(need.name().account());
      }
      checks.put(need, check);
    }
    return checks;
  }

  private Uni<Decision> combine(Caller caller, Map<Need, LevelCheck> checks) {
    List<LevelCheck.Lacking> lacking = new ArrayList<>();
    Set<Token> used = new LinkedHashSet<>();
    for (Map.Entry<Need, LevelCheck> part : checks.entrySet()) {
      if (part.getValue() instanceof LevelCheck.Refused refused) {
        return deny(caller, part.getKey(), refused.reason());
      }
      if (part.getValue() instanceof LevelCheck.Lacking lack) {
        if (caller.kind() != Caller.Kind.HANDSHAKE) {
          return deny(caller, part.getKey(), Decision.Reason.NO_TOKEN);
        }
        lacking.add(lack);
      } else if (part.getValue() instanceof LevelCheck.Met met) {
        used.addAll(met.by());
      }
    }
    return lacking.isEmpty()
        ? Uni.createFrom()
            .item(new Decision.Permitted(new Permit(caller, checks.keySet()), List.copyOf(used)))
        : challenges.issue(caller, lacking);
  }

  private Uni<Decision> deny(Caller caller, Need need, Decision.Reason reason) {
    metrics.denied(reason);
    return Uni.createFrom().item(new Decision.Denied(reason, need, caller.isAnonymous()));
  }
}
