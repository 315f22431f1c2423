package dev.countersign.cp.access;

import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.SessionLookup;
import dev.countersign.cp.guard.EquivalentGuards;
import dev.countersign.cp.guard.GuardLookup;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.token.Token;
import dev.countersign.cp.token.TokenTable;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.problem.Problem;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The one decision point. Every front door asks here, and gets at data only with the permit. */
@Singleton
public class Access {
  private final SessionLookup sessions;
  private final GuardLookup guards;
  private final EquivalentGuards equivalentGuards;
  private final TokenCheck tokenCheck;
  private final Challenges challenges;
  private final AccessMetrics metrics;

  Access(
      SessionLookup sessions,
      TokenTable tokens,
      GuardLookup guards,
      EquivalentGuards equivalentGuards,
      InstantSource clock,
      CpSettings settings,
      MeterRegistry registry) {
    this.metrics = new AccessMetrics(registry);
    this.sessions = sessions;
    this.guards = guards;
    this.equivalentGuards = equivalentGuards;
    this.tokenCheck =
        new TokenCheck(
            tokens, clock, settings.publicKeys(), settings.tokens().maxLifetime(), metrics);
    this.challenges = new Challenges(tokens, clock, settings.tokens(), metrics);
  }

  /** A 401 with no Countersign challenge. HTTP asks for some scheme, and Swift's is "Swift". */
  public static Problem unauthorized(String detail) {
    return new Problem(401, detail).withHeader("WWW-Authenticate", "Swift realm=\"countersign\"");
  }

  /** Checks the credentials once for the whole request, so a transfer may outlast its token. */
  public Uni<Caller> identify(Credentials credentials) {
    return userOf(credentials.session().map(Secrets::sha256))
        .chain(
            user ->
                tokenCheck
                    .rows(credentials, Caller.idOf(user))
                    .map(rows -> new Caller(credentials.address(), user, rows)));
  }

  /** For a request that has proved to hold a stand-in for these credentials, such as an S3 key. */
  public Uni<Caller> identify(String address, CredentialHashes reference) {
    return userOf(reference.sessionHash())
        .chain(
            user ->
                tokenCheck
                    .rows(reference, Caller.idOf(user))
                    .map(rows -> new Caller(address, user, rows)));
  }

  /** Decides a request that needs all of these. A refusal of one part outweighs a lacking token. */
  public Uni<Decision> decide(Caller caller, List<Need> needs) {
    return judge(caller, needs).chain(verdicts -> decideWhole(caller, verdicts));
  }

  /** The permit for all of these, or a failure with the protocol's 401 or 403. */
  public Uni<Permit> require(Caller caller, List<Need> needs) {
    return decide(caller, needs).map(Decision::orRefuse);
  }

  public Uni<Permit> require(Caller caller, Operation operation, Name name) {
    return require(caller, List.of(new Need(operation, name)));
  }

  /** A permit for those of the needs that the caller meets now. It issues no challenge. */
  public Uni<Permit> permitWhereMet(Caller caller, List<Need> needs) {
    return judge(caller, needs)
        .map(
            verdicts ->
                new Permit(
                    caller,
                    needs.stream()
                        .filter(need -> verdicts.get(need) instanceof LevelCheck.Met)
                        .toList()));
  }

  /** Whether a further grant might let the caller do this. It issues no challenge. */
  public Uni<Boolean> lacksOnlyTokens(Caller caller, Need need) {
    return judge(caller, List.of(need))
        .map(verdicts -> verdicts.get(need) instanceof LevelCheck.Lacking);
  }

  /** For an owner: the guard that decides each operation on the name, where there is one. */
  public Uni<Map<Operation, DecidingGuard>> deciders(Permit ownership, Name name) {
    ownership.check(Operation.MANAGE, Name.ofAccount(name.account()));
    List<Need> needs =
        Stream.of(Operation.values()).map(operation -> new Need(operation, name)).toList();
    return FoundGuards.of(needs, guards, equivalentGuards)
        .map(
            found -> {
              Map<Operation, DecidingGuard> deciders = new EnumMap<>(Operation.class);
              needs.forEach(
                  need ->
                      found.deciders(need).stream()
                          .findFirst()
                          .ifPresent(decider -> deciders.put(need.operation(), decider)));
              return deciders;
            });
  }

  private Uni<Optional<CpUser>> userOf(Optional<String> sessionHash) {
    return sessionHash
        .map(sessions::userOf)
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  private Uni<Map<Need, LevelCheck>> judge(Caller caller, List<Need> needs) {
    List<Need> guarded = new ArrayList<>(needs);
    guarded.removeIf(need -> caller.owns(need.name().account()));
    return FoundGuards.of(guarded, guards, equivalentGuards)
        .map(found -> verdicts(caller, needs, found));
  }

  private static Map<Need, LevelCheck> verdicts(
      Caller caller, List<Need> needs, FoundGuards found) {
    Map<Need, LevelCheck> verdicts = new LinkedHashMap<>();
    needs.forEach(need -> verdicts.put(need, LevelCheck.of(need, caller, found)));
    return verdicts;
  }

  private Uni<Decision> decideWhole(Caller caller, Map<Need, LevelCheck> verdicts) {
    List<LevelCheck.Lacking> lacking = new ArrayList<>();
    Set<Token> used = new LinkedHashSet<>();
    for (Map.Entry<Need, LevelCheck> part : verdicts.entrySet()) {
      if (part.getValue() instanceof LevelCheck.Refused refused) {
        metrics.denied(refused.reason());
        return Uni.createFrom()
            .item(new Decision.Denied(refused.reason(), part.getKey(), caller.isAnonymous()));
      }
      if (part.getValue() instanceof LevelCheck.Lacking lack) {
        lacking.add(lack);
      } else if (part.getValue() instanceof LevelCheck.Met met) {
        used.addAll(met.by());
      }
    }
    return lacking.isEmpty()
        ? Uni.createFrom()
            .item(new Decision.Permitted(new Permit(caller, verdicts.keySet()), List.copyOf(used)))
        : challenges.issue(caller, lacking);
  }
}
