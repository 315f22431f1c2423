package dev.countersign.cp.access;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Guard.Require.ANY;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.access.EquivalentGuards.Equivalent;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.SessionLookup;
import dev.countersign.cp.account.UserLookup;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.testing.Beans;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.SigningKey;
import dev.countersign.service.http.GrantFields;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.Throttled;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import dev.countersign.service.secret.Seal;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Decisions by example. A rule or a token is written as a policy's letter and a level: "p1". */
class AccessTest {
  private static final String POLICIES = "https://acp.example/";
  private static final SigningKey ACP = SigningKey.generate(Algorithm.EDDSA);
  private static final Optional<String> OWNER = Optional.of("AUTH_tk-owner");
  private static final Optional<String> NOBODY = Optional.empty();
  private static final Name OBJECT = Name.parse("a/c/f/o");
  private static final Need READ_OBJECT = new Need(READ, OBJECT);

  private final AccessFixture cp = new AccessFixture();
  private Access access = cp.access;

  AccessTest() {
    cp.signIn(OWNER.get(), new CpUser(1, "a", true));
  }

  @ParameterizedTest
  @CsvSource({
    "ANY, p1,    p1,    by p1",
    "ANY, p1,    '',    any of p",
    "ANY, p1,    q1,    any of p",
    "ANY, p1,    p2,    LEVEL",
    "ANY, p1,    p2 p1, by p1",
    "ANY, p,     p1,    CLOSED",
    "ANY, p1 q1, '',    any of p q",
    "ANY, p1 q1, q1,    by q1",
    "ANY, p1 q1, p2,    any of q",
    "ANY, p1 p2, '',    any of p",
    "ALL, p1 q1, '',    all of p q",
    "ALL, p1 q1, p1,    any of q",
    "ALL, p1 q1, q1 p1, by p1 q1",
    "ALL, p1 q1, p2,    LEVEL",
    "ALL, p1 q1, p1 q2, LEVEL",
    "ALL, p1 q,  p1,    CLOSED"
  })
  void aGuardsRulesCombine(Guard.Require require, String rules, String tokens, String outcome) {
    guard("a/c", require, READ, rules);

    assertThat(outcome(holderOf(tokens), READ_OBJECT)).isEqualTo(outcome);
  }

  @Test
  void theNarrowestGuardThatNamesTheOperationDecides() {
    guard("a", ANY, READ, "p1");
    guard("a/c", ANY, READ, "q1");
    guard("a/c/f/", ANY, WRITE, "r1");
    assertThat(outcome(holderOf("p1"), READ_OBJECT)).isEqualTo("any of q");

    guard("a/c/f/o", ANY, READ, "s1");
    assertThat(outcome(holderOf("q1"), READ_OBJECT)).isEqualTo("any of s");

    Permit ownership = await(access.require(owner(), List.of(Need.ownership("a"))));
    Map<Operation, List<DecidingGuard>> deciding = await(access.decidingGuards(ownership, OBJECT));
    assertThat(deciding.keySet())
        .filteredOn(operation -> !deciding.get(operation).isEmpty())
        .containsExactly(READ, WRITE);
    assertThat(deciding.get(READ)).extracting(it -> it.scope().key()).containsExactly("a/c/f/o");
    assertThatIllegalStateException()
        .isThrownBy(() -> access.decidingGuards(ownership, Name.parse("b/c")));
  }

  /** The guards are those of the account, the container and the folder. A "+" inherits. */
  @ParameterizedTest
  @CsvSource({
    "p1, q1,  r1+, r1, by r1",
    "p1, q1,  r1+, q1, by q1",
    "p1, q1,  r1+, p1, any of r q",
    "p1, q1+, r1+, p1, by p1",
    "p1, q1+, r1,  p1, any of r",
    "p1, q1,  r1+, r2, any of q",
    "p1, q1,  r1+, r2 q2, LEVEL",
    "p1, q1,  r+,  q1, by q1",
    "p+, q+,  r+,  q1, CLOSED"
  })
  void aGuardThatInheritsAlsoAllowsWhatTheWiderOnesDo(
      String account, String container, String folder, String tokens, String outcome) {
    Map.of("a", account, "a/c", container, "a/c/f/", folder)
        .forEach(
            (name, rule) -> {
              guard(name, ANY, READ, rule.replace("+", ""));
              amend(name, Set.of(), rule.endsWith("+"));
            });

    assertThat(outcome(holderOf(tokens), READ_OBJECT)).isEqualTo(outcome);
  }

  @Test
  void fullGuardsThatInheritStillOfferEveryPolicy() {
    guard("a/c", ANY, READ, "i1 j1 k1 l1 m1 n1 o1 p1");
    guard("a/c/f/", ANY, READ, "a1 b1 c1 d1 e1 f1 g1 h1");
    amend("a/c/f/", Set.of(), true);
    access = accessWith(Map.of("COUNTERSIGN_CHALLENGES_PER_SECOND", "1"), new NoNamesakes());

    assertThat(outcome(holderOf(""), READ_OBJECT))
        .isEqualTo("any of a b c d e f g h i j k l m n o p");
  }

  @Test
  void aPublicOperationNeedsNoTokenUntilANarrowerGuardNamesIt() {
    guard("a/c", Guard.Require.ALL, READ, "p1 q1");
    amend("a/c", Set.of(READ), false);
    Caller stranger = holderOf("");
    Caller holder = holderOf("p1 q1");

    assertThat(outcome(stranger, READ_OBJECT)).isEqualTo("by ");
    assertThat(stranger.publicAccount()).contains("a");
    assertThat(outcome(holderOf("p2"), READ_OBJECT)).isEqualTo("by ");
    assertThat(outcome(holder, READ_OBJECT)).isEqualTo("by p1 q1");
    assertThat(holder.publicAccount()).isEmpty();
    assertThat(outcome(stranger, new Need(LIST, OBJECT))).isEqualTo("CLOSED");

    guard("a/c/f/", ANY, READ, "r1");
    assertThat(outcome(stranger, READ_OBJECT)).isEqualTo("any of r");
  }

  @Test
  void aPublicGuardOnAnUnsureSpellingOpensNothingAlone() {
    guard("a/c", ANY, READ, "p1");
    cp.guards.rows.put(new Scope("a/c/F/"), new Guard(ANY, List.of(), Set.of(READ), false));
    Equivalent otherSpelling = new Equivalent(new Scope("a/c/F/"), false);
    access =
        accessWith(Map.of(), new Spellings(Map.of(new Scope("a/c/f/"), List.of(otherSpelling))));

    assertThat(outcome(holderOf(""), READ_OBJECT)).isEqualTo("any of p");
  }

  @Test
  void aClientThatCannotAnswerAChallengeGetsNone() {
    guard("a/c", ANY, READ, "p1");

    assertThat(outcome(access.stranger("here"), READ_OBJECT)).isEqualTo("NO_TOKEN");
    assertThat(outcome(s3Caller(NOBODY, "{}"), READ_OBJECT)).isEqualTo("NO_TOKEN");
    assertThat(cp.beans.get(MeterRegistry.class).counter("countersign.challenges").count())
        .isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "/v1/a/c/f/,  READ,   a/c/f/o,  'by '",
    "/v1/a/c/f/,  LIST,   a/c/f/,   'by '",
    "/v1/a/c/f/,  WRITE,  a/c/f/o,  NARROWED",
    "/v1/a/c/f/,  READ,   a/c/ff,   NARROWED",
    "/v1/a/c/f/,  LIST,   a/c/f,    NARROWED",
    "/v1/a/c/f/,  MANAGE, a/c,      NARROWED",
    "/v1/a/c,     MANAGE, a/c,      'by '",
    "/v1/a/c,     READ,   a/cc/o,   NARROWED",
    "/v1/a/c,     LIST,   a,        NARROWED",
    "/v1/a/c/%25, READ,   a/c/%,    'by '",
    "/v1/a/c/o,   READ,   a/c/o2,   NARROWED",
    "/v1/a/c/o,   LIST,   a/c/o,    NARROWED",
    "/v1/b,       READ,   b/c/o,    CLOSED"
  })
  void onlyNarrowsAndNeverWidens(String path, Operation operation, String name, String outcome) {
    Caller caller =
        s3Caller(
            OWNER,
            "{'only': {'path': '%s', 'operations': ['read', 'list', 'manage']}}".formatted(path));

    assertThat(outcome(caller, new Need(operation, Name.parse(name)))).isEqualTo(outcome);
  }

  @Test
  void credentialsCannotBeMadeFromNarrowedOnes() {
    Caller narrowed = s3Caller(OWNER, "{'only': {'operations': ['read']}}");

    assertThatIllegalStateException()
        .isThrownBy(() -> CredentialHashes.ofOwnersKey(narrowed, Narrowing.NONE));
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                CredentialHashes.of(
                    Credentials.ofSession("here", OWNER), narrowed, Narrowing.NONE));
  }

  @Test
  void anObjectsGuardDoesNotOpenTheListingOfItsPrefix() {
    guard("a/c/f/o", ANY, LIST, "p1");

    assertThat(outcome(holderOf("p1"), new Need(LIST, OBJECT))).isEqualTo("CLOSED");
  }

  @Test
  void noGuardMakesAConsumerTheOwner() {
    guard("a", ANY, MANAGE, "p1");

    assertThat(outcome(holderOf("p1"), new Need(MANAGE, Name.parse("a/c")))).isEqualTo("by p1");
    assertThat(outcome(holderOf("p1"), Need.ownership("a"))).isEqualTo("CLOSED");
  }

  @Test
  void anOwnerNeedsNoGuardInItsOwnAccountButCannotReachTheCpsContainers() {
    assertThat(outcome(owner(), READ_OBJECT)).isEqualTo("by ");
    assertThat(await(access.permitWhereMet(owner(), List.of(READ_OBJECT))).covers(READ, OBJECT))
        .isTrue();
    assertThat(outcome(owner(), new Need(READ, Name.parse("b/c/o")))).isEqualTo("CLOSED");
    assertFails(
            Forbidden.class,
            () -> access.require(owner(), READ, new Name("a", Name.RESERVED_PREFIX + "x", "o")))
        .hasMessageContaining("the CP's own");
  }

  @Test
  void aRequestWithSeveralNeedsIsDecidedAsAWhole() {
    guard("a/c", ANY, READ, "p1 q1");
    guard("a/d", ANY, READ, "p1");
    guard("a/e", ANY, READ, "q1 p1");
    Need inD = new Need(READ, Name.parse("a/d/o"));
    Need inE = new Need(READ, Name.parse("a/e/o"));
    Need closed = new Need(WRITE, OBJECT);

    assertThat(outcome(holderOf(""), READ_OBJECT, inE)).isEqualTo("any of p q");
    assertThat(outcome(holderOf(""), READ_OBJECT, inD)).isEqualTo("all of p q");
    assertThat(outcome(holderOf(""), READ_OBJECT, closed)).isEqualTo("CLOSED");

    Caller caller = holderOf("q1");
    Permit permit = await(access.permitWhereMet(caller, List.of(READ_OBJECT, inD, closed)));
    assertThat(permit.caller()).isSameAs(caller);
    assertThat(Stream.of(READ_OBJECT, inD, closed))
        .filteredOn(need -> permit.covers(need.operation(), need.name()))
        .containsExactly(READ_OBJECT);
    assertThat(Stream.of(READ_OBJECT, inD, closed))
        .filteredOn(need -> await(access.lacksOnlyTokens(caller, need)))
        .containsExactly(inD);
  }

  @Test
  void aPermitStopsWhatItDoesNotCover() {
    Permit permit = await(access.require(owner(), Need.each(READ, List.of(OBJECT))));

    permit.check(READ, OBJECT);
    assertThatIllegalStateException().isThrownBy(() -> permit.check(WRITE, OBJECT));
    assertThatIllegalStateException().isThrownBy(() -> permit.checkOwnership("a"));
  }

  @Test
  void eachRefusalHasItsType() {
    guard("a/c", ANY, READ, "p1");
    Caller pending = cp.identify(NOBODY, List.of(cp.challenge(NOBODY, POLICIES + "p", ACP)));

    ChallengeRequired refusal =
        catchThrowableOfType(
            ChallengeRequired.class, () -> await(access.require(pending, READ, OBJECT)));
    Challenge challenge = refusal.decision().challenges().get(0);
    assertThat(refusal.challenges()).containsExactly(challenge.toHeader());
    assertThat(Problems.from(refusal).toJson().path("challenges"))
        .containsExactly(challenge.toJson());
    assertFails(Unauthenticated.class, () -> access.require(pending, WRITE, OBJECT))
        .isNotInstanceOf(ChallengeRequired.class);
    assertFails(Forbidden.class, () -> access.require(holderOf("p1"), WRITE, OBJECT))
        .hasMessageStartingWith("only the owner");
    assertFails(Forbidden.class, () -> access.require(holderOf("p2"), READ, OBJECT))
        .hasMessageContaining("level");
  }

  /** The guard of a/c/F/ lies on another spelling of the object's folder. */
  @ParameterizedTest
  @CsvSource({
    "true,  p1, q1, q1,    by q1",
    "false, p1, q1, q1,    any of p",
    "false, p1, q1, p1,    any of q",
    "false, p1, q1, '',    any of q",
    "false, p1, q1, p1 q1, by q1 p1",
    "false, p1, q1, p2,    LEVEL",
    "false, p1, q1, q2,    LEVEL"
  })
  void whereAStoreMayIgnoreCaseBothGuardsMustAdmit(
      boolean isSure, String container, String folder, String tokens, String outcome) {
    guard("a/c", ANY, READ, container);
    guard("a/c/F/", ANY, READ, folder);
    Equivalent otherSpelling = new Equivalent(new Scope("a/c/F/"), isSure);
    access =
        accessWith(Map.of(), new Spellings(Map.of(new Scope("a/c/f/"), List.of(otherSpelling))));

    assertThat(outcome(holderOf(tokens), READ_OBJECT)).isEqualTo(outcome);
  }

  @Test
  void anAddressGetsTokensAtABoundedRate() {
    guard("a/c", ANY, READ, "p1");
    access = accessWith(Map.of("COUNTERSIGN_CHALLENGES_PER_SECOND", "2"), new NoNamesakes());
    for (int burst = 0; burst < 20; burst++) {
      assertThat(outcome(holderOf(""), READ_OBJECT)).isEqualTo("any of p");
    }

    assertFails(Throttled.class, () -> access.decide(holderOf(""), List.of(READ_OBJECT)));
    Caller elsewhere = await(access.identify(Credentials.ofSession("elsewhere", NOBODY)));
    assertThat(outcome(elsewhere, READ_OBJECT)).isEqualTo("any of p");
    cp.clock.advance(Duration.ofMillis(500));
    assertThat(outcome(holderOf(""), READ_OBJECT)).isEqualTo("any of p");
  }

  @Test
  void aGrantBelongsToTheFirstTokenAlone() {
    String first = cp.challenge(NOBODY, POLICIES + "p", ACP);
    String second = cp.challenge(NOBODY, POLICIES + "p", ACP);
    M2 m2 =
        new M2(first, 1, 60, POLICIES + "p", cp.beans.get(CpSettings.class).key().verifyingKey());
    Optional<GrantFields> grant = Optional.of(new GrantFields(1, 60, m2.signWith(ACP).signature()));
    Credentials afterForeign = new Credentials("here", NOBODY, List.of("foreign", first), grant);
    Credentials inOrder = new Credentials("here", NOBODY, List.of(first, second), grant);

    assertThat(await(access.identify(afterForeign)).isAnonymous()).isTrue();
    assertThat(await(access.identify(inOrder.withoutGrant())).isAnonymous()).isTrue();
    Caller caller = await(access.identify(inOrder));
    assertThat(caller.authenticatedTokens()).containsExactly(caller.rowOf(first).orElseThrow());
    assertThat(caller.rowOf(second).map(Token::isAuthenticated)).contains(false);
  }

  @Test
  void aTokenIsValidOnlyWithTheSessionThatItWasIssuedTo() {
    List<String> withSession = List.of(cp.earn(OWNER, POLICIES + "p", ACP, 1));
    List<String> without = List.of(cp.earn(NOBODY, POLICIES + "p", ACP, 1));

    assertThat(cp.identify(OWNER, withSession).authenticatedTokens()).hasSize(1);
    assertThat(cp.identify(NOBODY, withSession).authenticatedTokens()).isEmpty();
    assertThat(cp.identify(OWNER, without).authenticatedTokens()).isEmpty();
  }

  @Test
  void onlyItsHolderDropsAToken() {
    List<String> presented = List.of(cp.earn(NOBODY, POLICIES + "p", ACP, 1));
    Caller holder = cp.identify(NOBODY, presented);
    Token token = holder.authenticatedTokens().get(0);

    assertThatIllegalStateException().isThrownBy(() -> access.drop(owner(), token));
    await(access.drop(holder, token));
    assertThat(cp.identify(NOBODY, presented).isAnonymous()).isTrue();
  }

  @Test
  void sealedHashesStandForTheirCredentialsWhileThoseAreValid() {
    Seal seal = new Seal("secret", "test");
    List<String> tokens = List.of(cp.earn(OWNER, POLICIES + "p", ACP, 1));
    Credentials credentials = new Credentials("here", OWNER, tokens, Optional.empty());
    String sealed =
        CredentialHashes.of(credentials, cp.identify(OWNER, tokens), Narrowing.NONE)
            .seal(seal, Json.object().put("id", 5));

    assertThat(CredentialHashes.unseal(new Seal("another", "test"), sealed)).isEmpty();
    CredentialHashes.Unsealed unsealed = CredentialHashes.unseal(seal, sealed).orElseThrow();
    CredentialHashes hashes = unsealed.hashes();
    Caller caller = await(access.unsafeIdentifyByHashes("here", hashes));
    assertThat(unsealed.members().path("id").asInt()).isEqualTo(5);
    assertThat(caller.owns("a")).isTrue();
    assertThat(caller.rowOf(tokens.get(0))).isPresent();
    assertThat(hashes.areAllValidFor(caller)).isTrue();
    assertThat(hashes.areAllValidFor(holderOf("p1"))).as("with no session").isFalse();

    cp.clock.advance(Duration.ofSeconds(AccessFixture.LIFETIME));
    assertThat(hashes.areAllValidFor(await(access.unsafeIdentifyByHashes("here", hashes))))
        .isFalse();
  }

  @Test
  void theHashOfASessionThatHasEndedIsNotSealed() {
    Credentials ended = Credentials.ofSession("here", Optional.of("AUTH_tk-ended"));

    assertThat(
            CredentialHashes.of(ended, await(access.identify(ended)), Narrowing.NONE).sessionHash())
        .isEmpty();
  }

  private record Spellings(Map<Scope, List<Equivalent>> known) implements EquivalentGuards {
    @Override
    public boolean arePossible(String account) {
      return true;
    }

    @Override
    public Uni<Map<Scope, List<Equivalent>>> of(Collection<Scope> scopes) {
      return Uni.createFrom().item(known);
    }
  }

  /** Another decision point over the same tables. */
  private Access accessWith(Map<String, String> variables, EquivalentGuards spellings) {
    Map<String, String> all = new HashMap<>(variables);
    all.put(CpSettings.DATA_DIR, "unused");
    return new Access(
        cp.beans.get(SessionLookup.class),
        cp.beans.get(UserLookup.class),
        cp.beans.get(TokenTable.class),
        cp.guards,
        spellings,
        cp.clock,
        Beans.settings(all),
        new SimpleMeterRegistry());
  }

  /** A rule with no level admits nobody. */
  private void guard(String name, Guard.Require require, Operation operation, String rules) {
    Function<String, GuardRule> rule =
        word ->
            new GuardRule(
                policyOf(word),
                List.of(ACP.verifyingKey()),
                Map.of(operation, word.length() == 1 ? Set.of() : Set.of(levelOf(word))));
    cp.guards.rows.put(
        Scope.of(Name.parse(name)), new Guard(require, words(rules).map(rule).toList()));
  }

  private void amend(String name, Set<Operation> publicOperations, boolean inherits) {
    cp.guards.rows.computeIfPresent(
        Scope.of(Name.parse(name)),
        (scope, guard) -> new Guard(guard.require(), guard.rules(), publicOperations, inherits));
  }

  /** The caller behind S3 credentials that were asked for with this body, in single quotes. */
  private Caller s3Caller(Optional<String> session, String body) {
    Seal seal = new Seal("secret", "test");
    Narrowing only = Narrowing.in(JsonInput.parse(body.replace('\'', '"')));
    String sealed =
        CredentialHashes.of(
                Credentials.ofSession("here", session), cp.identify(session, List.of()), only)
            .seal(seal, Json.object());
    CredentialHashes hashes = CredentialHashes.unseal(seal, sealed).orElseThrow().hashes();
    return await(access.unsafeIdentifyByHashes("here", hashes));
  }

  private Caller owner() {
    return cp.identify(OWNER, List.of());
  }

  private Caller holderOf(String tokens) {
    return cp.identify(
        NOBODY,
        words(tokens).map(word -> cp.earn(NOBODY, policyOf(word), ACP, levelOf(word))).toList());
  }

  /** The tokens that were used, the policies that are challenged for, or the reason of a denial. */
  private String outcome(Caller caller, Need... needs) {
    Decision decision = await(access.decide(caller, List.of(needs)));
    String text;
    if (decision instanceof Decision.Permitted permitted) {
      text =
          permitted.by().stream()
              .map(token -> token.policy() + token.level())
              .collect(joining(" ", "by ", ""));
    } else if (decision instanceof Decision.Challenged challenged) {
      JsonNode json = challenged.toJson();
      text =
          json.path("require").asText()
              + " of "
              + String.join(" ", json.findValuesAsText("policy"));
    } else {
      text = ((Decision.Denied) decision).reason().name();
    }
    return text.replace(POLICIES, "");
  }

  private static Stream<String> words(String text) {
    return Stream.of(text.split(" ", -1)).filter(word -> !word.isEmpty());
  }

  private static String policyOf(String word) {
    return POLICIES + word.charAt(0);
  }

  private static int levelOf(String word) {
    return Integer.parseInt(word.substring(1));
  }
}
