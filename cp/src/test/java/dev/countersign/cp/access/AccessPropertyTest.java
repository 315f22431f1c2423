package dev.countersign.cp.access;

import static net.jqwik.api.Arbitraries.integers;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.TokenSettings;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.http.GrantFields;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.statistics.Statistics;

/** Compares {@link Access} with {@link ReferenceModel}. Tokens are earned by real handshakes. */
class AccessPropertyTest {
  private static final List<String> POLICIES =
      List.of("https://acp.example/p", "https://acp.example/q");
  private static final List<SigningKey> KEYS =
      List.of(SigningKey.generate(Algorithm.EDDSA), SigningKey.generate(Algorithm.EDDSA));
  private static final SigningKey CP_KEY = SigningKey.generate(Algorithm.EDDSA);
  private static final int LIFETIME = 60;

  private static final Map<String, CpUser> SESSIONS =
      Map.of(
          "AUTH_tk-owner",
          new CpUser(1, "a", true),
          "AUTH_tk-billed",
          new CpUser(2, "a", false),
          "AUTH_tk-other",
          new CpUser(3, "b", true));

  enum Fate {
    LIVE,
    AT_ITS_LAST_MOMENT,
    JUST_EXPIRED,
    DROPPED,
    NEVER_SIGNED,
    OF_ANOTHER_CP_USER
  }

  record Plan(String policy, SigningKey signer, int level, Fate fate) {}

  private final Instant requestTime = Instant.parse("2030-01-01T00:00:00Z");
  private final Map<Scope, Optional<Guard>> table = new HashMap<>();
  private Instant now = requestTime;
  private MemoryTokens tokens;
  private Access access;

  @Property(tries = 4000, seed = "2014")
  void accessAgreesWithTheModel(
      @ForAll("guards") Map<Name, Guard> guards,
      @ForAll("plans") List<Plan> plans,
      @ForAll("sessions") Optional<String> session,
      @ForAll("needs") List<Need> needs) {
    startAfresh();
    List<String> presented = plans.stream().map(plan -> earn(plan, session)).toList();
    guards.forEach((name, guard) -> table.put(Scope.of(name), Optional.of(guard)));
    now = requestTime;
    List<ReferenceModel.Held> held =
        plans.stream()
            .filter(plan -> plan.fate() == Fate.LIVE || plan.fate() == Fate.AT_ITS_LAST_MOMENT)
            .map(
                plan ->
                    new ReferenceModel.Held(
                        plan.policy(), plan.signer().verifyingKey(), plan.level()))
            .toList();

    ReferenceModel.Answer expected =
        ReferenceModel.answer(guards, session.map(SESSIONS::get), held, needs);

    assertThat(
            answerOf(decide(new Credentials("here", session, presented, Optional.empty()), needs)))
        .isEqualTo(expected);
    List<String> kinds = List.of("200 by token", "200 as owner", "401 challenge", "401", "403");
    Statistics.collect(kindOf(expected, session.map(SESSIONS::get)));
    Statistics.coverage(
        coverage -> kinds.forEach(kind -> coverage.check(kind).count(count -> count >= 100)));
  }

  @Provide
  Arbitrary<Map<Name, Guard>> guards() {
    Arbitrary<List<VerifyingKey>> keys =
        Arbitraries.of(KEYS).map(SigningKey::verifyingKey).list().ofMinSize(1).ofMaxSize(3);
    Arbitrary<Set<Integer>> levels =
        Arbitraries.frequencyOf(
            Tuple.of(1, Arbitraries.just(Set.<Integer>of())),
            Tuple.of(6, Arbitraries.of(Set.of(0), Set.of(1), Set.of(0, 1))));
    Arbitrary<GuardRule> rule =
        Combinators.combine(
                Arbitraries.of(POLICIES),
                keys,
                Arbitraries.maps(Arbitraries.of(Operation.class), levels).ofMinSize(2).ofMaxSize(5))
            .as(GuardRule::new);
    Arbitrary<Guard> guard =
        Combinators.combine(
                Arbitraries.of(Guard.Require.class), rule.list().ofMinSize(1).ofMaxSize(3))
            .as(Guard::new);
    return Arbitraries.maps(names(), guard).ofMinSize(3).ofMaxSize(9);
  }

  @Provide
  Arbitrary<List<Plan>> plans() {
    Arbitrary<Fate> fate =
        Arbitraries.oneOf(Arbitraries.just(Fate.LIVE), Arbitraries.of(Fate.class));
    return Combinators.combine(
            Arbitraries.of(POLICIES), Arbitraries.of(KEYS), integers().between(0, 1), fate)
        .as(Plan::new)
        .list()
        .ofMaxSize(4);
  }

  @Provide
  Arbitrary<Optional<String>> sessions() {
    return Arbitraries.of("AUTH_tk-owner", "AUTH_tk-billed", "AUTH_tk-other", "AUTH_tk-ended")
        .optional(0.5);
  }

  @Provide
  Arbitrary<List<Need>> needs() {
    return Combinators.combine(Arbitraries.of(Operation.class), names())
        .as(Need::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(3);
  }

  private static Arbitrary<Name> names() {
    return Arbitraries.of(
            "a",
            "a/c",
            "a/cc",
            "a/c/f",
            "a/c/f/",
            "a/c/ff",
            "a/c/f/x",
            "a/c/f//",
            "a/c/f//x",
            "a/c/f/../x",
            "a/cc/f/x",
            "b",
            "b/c/f/x")
        .map(Name::parse);
  }

  private void startAfresh() {
    table.clear();
    tokens = new MemoryTokens();
    TokenSettings limits = new TokenSettings(Duration.ofSeconds(10), Duration.ofDays(1), 1000);
    access =
        new Access(
            hash ->
                Uni.createFrom()
                    .item(
                        SESSIONS.keySet().stream()
                            .filter(session -> Secrets.sha256(session).equals(hash))
                            .findFirst()
                            .map(SESSIONS::get)),
            tokens,
            scopes ->
                Uni.createFrom()
                    .item(
                        scopes.stream()
                            .collect(
                                Collectors.toMap(
                                    scope -> scope,
                                    scope -> table.getOrDefault(scope, Optional.empty())))),
            new NoNamesakes(),
            () -> now,
            new CpSettings(
                List.of(),
                CP_KEY,
                List.of(CP_KEY.verifyingKey()),
                "",
                Optional.empty(),
                List.of(),
                List.of(),
                limits,
                Duration.ZERO,
                Duration.ZERO),
            new SimpleMeterRegistry());
  }

  /** Gets the token in a third tenant's account, whose guard lists whatever the plan asks for. */
  private String earn(Plan plan, Optional<String> requestSession) {
    Optional<String> billed = Optional.of("AUTH_tk-billed");
    Optional<String> session =
        plan.fate() != Fate.OF_ANOTHER_CP_USER
            ? requestSession
            : requestSession.equals(billed) ? Optional.empty() : billed;
    now =
        switch (plan.fate()) {
          case JUST_EXPIRED -> requestTime.minusSeconds(LIFETIME);
          case AT_ITS_LAST_MOMENT -> requestTime.minusSeconds(LIFETIME).plusNanos(1);
          default -> requestTime;
        };
    Name desk = Name.ofAccount("tenant");
    GuardRule rule =
        new GuardRule(
            plan.policy(),
            List.of(plan.signer().verifyingKey()),
            Map.of(Operation.LIST, Set.of(0)));
    table.put(Scope.of(desk), Optional.of(new Guard(Guard.Require.ANY, List.of(rule))));
    Decision challenged =
        decide(
            new Credentials("here", session, List.of(), Optional.empty()),
            List.of(new Need(Operation.LIST, desk)));
    String token = ((Decision.Challenged) challenged).challenges().get(0).token();
    if (plan.fate() != Fate.NEVER_SIGNED) {
      Grant grant =
          new M2(token, plan.level(), LIFETIME, plan.policy(), CP_KEY.verifyingKey())
              .signWith(plan.signer());
      decide(
          new Credentials(
              "here",
              session,
              List.of(token),
              Optional.of(new GrantFields(plan.level(), LIFETIME, grant.signature()))),
          List.of());
    }
    if (plan.fate() == Fate.DROPPED) {
      tokens.drop(Secrets.sha256(token)).await().indefinitely();
    }
    return token;
  }

  private Decision decide(Credentials credentials, List<Need> needs) {
    return access
        .identify(credentials)
        .chain(caller -> access.decide(caller, needs))
        .await()
        .indefinitely();
  }

  private static ReferenceModel.Answer answerOf(Decision decision) {
    try {
      decision.orRefuse();
      return new ReferenceModel.Answer(200, Set.of());
    } catch (Refusal thrown) {
      Problem refusal = Problems.from(thrown);
      return new ReferenceModel.Answer(
          refusal.status(), Set.copyOf(refusal.toJson().findValuesAsText("policy")));
    }
  }

  private static String kindOf(ReferenceModel.Answer answer, Optional<CpUser> user) {
    if (answer.status() == 200) {
      return user.filter(CpUser::owner).isPresent() ? "200 as owner" : "200 by token";
    }
    return answer.status() + (answer.policies().isEmpty() ? "" : " challenge");
  }
}
