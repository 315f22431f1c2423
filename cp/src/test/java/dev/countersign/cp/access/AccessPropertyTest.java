package dev.countersign.cp.access;

import static dev.countersign.cp.testing.Calls.await;
import static net.jqwik.api.Arbitraries.integers;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;

/** Compares {@link Access} with {@link ReferenceModel}. Tokens are earned by real handshakes. */
class AccessPropertyTest {
  private static final List<String> POLICIES =
      List.of("https://acp.example/p", "https://acp.example/q");
  private static final List<SigningKey> KEYS =
      List.of(SigningKey.generate(Algorithm.EDDSA), SigningKey.generate(Algorithm.EDDSA));
  private static final List<Set<Integer>> LEVELS = List.of(Set.of(0), Set.of(1), Set.of(0, 1));
  private static final List<Set<Operation>> PUBLIC =
      List.of(
          Set.of(Operation.READ), Set.of(Operation.LIST), Set.of(Operation.READ, Operation.LIST));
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

  /** A token's place in the request is part of it, so that equal plans give different tokens. */
  private record Slot(int place, Plan plan, Optional<String> session) {}

  private final AccessFixture cp = new AccessFixture();
  private final Instant requestTime = cp.clock.instant();

  /** A handshake costs far more than a decision, so tries share their tokens. */
  private final Map<Slot, String> earned = new HashMap<>();

  AccessPropertyTest() {
    SESSIONS.forEach(cp::signIn);
  }

  @Property(tries = 4000, seed = "2014")
  void accessAgreesWithTheModel(
      @ForAll("guards") Map<Name, Guard> guards,
      @ForAll("plans") List<Plan> plans,
      @ForAll("sessions") Optional<String> session,
      @ForAll("needs") List<Need> needs) {
    List<String> presented =
        IntStream.range(0, plans.size())
            .mapToObj(place -> new Slot(place, plans.get(place), session))
            .map(slot -> earned.computeIfAbsent(slot, any -> earn(slot.plan(), session)))
            .toList();
    cp.guards.rows.clear();
    guards.forEach((name, guard) -> cp.guards.rows.put(Scope.of(name), guard));
    cp.clock.set(requestTime);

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

    assertThat(answerOf(await(cp.access.decide(cp.identify(session, presented), needs))))
        .isEqualTo(expected);

    Statistics.collect(kindOf(expected, session.map(SESSIONS::get)));
    demand(100, "200 by token", "200 as owner", "401 challenge", "401", "403");
  }

  /** A recall changes the Token Table for good, so each try has a CP of its own. */
  @Property(tries = 300, seed = "2014")
  void accessAgreesWithTheModelAfterRecalls(
      @ForAll("histories") RecallHistory history,
      @ForAll("guards") Map<Name, Guard> guards,
      @ForAll("needs") List<Need> needs) {
    AccessFixture own = new AccessFixture();
    List<String> presented = history.playAt(own);
    guards.forEach((name, guard) -> own.guards.rows.put(Scope.of(name), guard));
    Caller caller = own.identify(Optional.empty(), presented);

    List<ReferenceModel.Held> held = new ArrayList<>();
    for (int place = 0; place < presented.size(); place++) {
      RecallHistory.Life token = history.tokens().get(place);
      boolean isRecalled = ReferenceModel.isRecalled(history, place);
      assertThat(caller.rowOf(presented.get(place)).isEmpty()).isEqualTo(isRecalled);
      if (!isRecalled) {
        held.add(
            new ReferenceModel.Held(token.policy(), token.signer().verifyingKey(), token.level()));
      }
      Statistics.collect(isRecalled ? "recalled" : "kept");
    }

    assertThat(answerOf(await(own.access.decide(caller, needs))))
        .isEqualTo(ReferenceModel.answer(guards, Optional.empty(), held, needs));
    demand(200, "recalled", "kept");
  }

  @Provide
  Arbitrary<RecallHistory> histories() {
    return Arbitraries.randomValue(random -> RecallHistory.random(POLICIES, KEYS, random));
  }

  @Provide
  Arbitrary<Map<Name, Guard>> guards() {
    Arbitrary<Guard> guard = Arbitraries.randomValue(AccessPropertyTest::randomGuard);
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

  /** The property fails unless each of these kinds has been collected so often by its end. */
  private static void demand(int least, String... kinds) {
    Statistics.coverage(
        coverage ->
            Stream.of(kinds).forEach(kind -> coverage.check(kind).count(count -> count >= least)));
  }

  private static Guard randomGuard(Random random) {
    Set<Operation> open = random.nextInt(5) == 0 ? oneOf(PUBLIC, random) : Set.of();
    return new Guard(
        oneOf(List.of(Guard.Require.values()), random),
        Stream.generate(() -> randomRule(random))
            .limit(random.nextInt(open.isEmpty() ? 1 : 0, 4))
            .toList(),
        open,
        random.nextInt(3) == 0);
  }

  /** A rule is drawn as a whole. Combining its parts in jqwik took half of the test's time. */
  private static GuardRule randomRule(Random random) {
    List<VerifyingKey> keys =
        Stream.generate(() -> oneOf(KEYS, random).verifyingKey())
            .limit(random.nextInt(1, 4))
            .toList();
    List<Operation> operations = new ArrayList<>(List.of(Operation.values()));
    Collections.shuffle(operations, random);
    Map<Operation, Set<Integer>> allow = new EnumMap<>(Operation.class);
    for (Operation operation : operations.subList(0, random.nextInt(2, 6))) {
      allow.put(operation, random.nextInt(7) == 0 ? Set.of() : oneOf(LEVELS, random));
    }
    return new GuardRule(oneOf(POLICIES, random), keys, allow);
  }

  static <T> T oneOf(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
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

  private String earn(Plan plan, Optional<String> requestSession) {
    Optional<String> billed = Optional.of("AUTH_tk-billed");
    Optional<String> session =
        plan.fate() != Fate.OF_ANOTHER_CP_USER
            ? requestSession
            : requestSession.equals(billed) ? Optional.empty() : billed;
    cp.clock.set(
        switch (plan.fate()) {
          case JUST_EXPIRED -> requestTime.minusSeconds(AccessFixture.LIFETIME);
          case AT_ITS_LAST_MOMENT ->
              requestTime.minusSeconds(AccessFixture.LIFETIME).plusNanos(1000);
          default -> requestTime;
        });
    String token =
        plan.fate() == Fate.NEVER_SIGNED
            ? cp.challenge(session, plan.policy(), plan.signer())
            : cp.earn(session, plan.policy(), plan.signer(), plan.level());
    if (plan.fate() == Fate.DROPPED) {
      cp.drop(token);
    }
    return token;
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
