package dev.countersign.cp.key;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.access.AccessFixture;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.testing.Beans;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.SigningKey;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.NotFound;
import dev.countersign.service.problem.Refusal.Throttled;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Grants are signed for 60 s, and the CP cuts tokens to 10 s. */
class AccessKeysTest {
  private static final String POLICY = "https://acp.example/p";
  private static final SigningKey ACP = SigningKey.generate(Algorithm.EDDSA);
  private static final String OWNER = "AUTH_tk-owner";
  private static final Optional<String> NOBODY = Optional.empty();
  private static final Need READ_OBJECT = new Need(READ, Name.parse("a/c/o"));
  private static final String SEAL = "COUNTERSIGN_SEAL_SECRET";
  private static final String FIRST_SECRET = "the first seal secret of these tests";
  private static final String NEXT_SECRET = "the seal secret that replaces the first";

  private final AccessFixture cp = new AccessFixture(settings(Map.of()));
  private final MemoryKeys table = new MemoryKeys();
  private AccessKeys keys = keysWith(Map.of());

  AccessKeysTest() {
    cp.signIn(OWNER, new CpUser(1, "a", true));
    trust(ACP);
  }

  @Test
  void anOwnersKeyOpensDataAndContainersButNotWhatOnlyTheOwnerMay() {
    NewKey key = create(owner(), "", "{}");

    assertThat(key.id()).matches("[A-Z0-9]{20}");
    assertThat(key.secret()).matches("[A-Za-z0-9]{40}");
    assertThat(key.expiration()).isNull();
    assertThat(allows(key, READ_OBJECT)).isTrue();
    assertThat(allows(key, new Need(MANAGE, Name.parse("a/c")))).isTrue();
    assertThat(allows(key, Need.ownership("a"))).isFalse();
    assertFails(
        NotFound.class, () -> keys.delete(callerOf(key).orElseThrow(), List.of(), key.id()));
    assertFails(Forbidden.class, () -> keys.deleteItself(pairOf(key)));
  }

  @Test
  void anOwnersKeyWorksOnlyWhileItsUserIsAnOwner() {
    NewKey key = create(owner(), "", "{}");

    cp.signIn(OWNER, new CpUser(1, "a", false));
    assertThat(callerOf(key)).isEmpty();

    cp.deleteUserOf(OWNER);
    assertThat(callerOf(key)).isEmpty();
  }

  @Test
  void aConsumersKeyOutlastsItsTokenButNotItsGrant() {
    String token = earn();
    NewKey key = create(holderOf(token), "a", "{}");
    assertThat(key.expiration()).isEqualTo(cp.clock.instant().plusSeconds(AccessFixture.LIFETIME));

    cp.clock.advance(Duration.ofSeconds(59));
    assertThat(holderOf(token).isAnonymous()).isTrue();
    assertThat(allows(key, READ_OBJECT)).isTrue();

    cp.clock.advance(Duration.ofSeconds(1));
    assertThat(callerOf(key)).isEmpty();
  }

  @Test
  void theCpsSettingBoundsAConsumersKey() {
    keys = keysWith(Map.of("COUNTERSIGN_MAX_KEY_LIFETIME_SECONDS", "20"));
    NewKey key = create(holderOf(earn()), "a", "{}");

    cp.clock.advance(Duration.ofSeconds(19));
    assertThat(callerOf(key)).isPresent();
    cp.clock.advance(Duration.ofSeconds(1));
    assertThat(callerOf(key)).isEmpty();
  }

  @Test
  void aConsumersKeyFollowsTheGuardAndEndsWithItsToken() {
    String token = earn();
    NewKey key = create(holderOf(token), "a", "{}");
    cp.clock.advance(Duration.ofSeconds(30));

    trust(SigningKey.generate(Algorithm.EDDSA));
    assertThat(allows(key, READ_OBJECT)).isFalse();

    assertThat(await(cp.access.dropOutlived(holderOf(token), token))).isTrue();
    assertThat(callerOf(key)).isEmpty();
  }

  @Test
  void anOwnerLendsNoRightsToAKeyThatStandsOnTokens() {
    Optional<String> session = Optional.of(OWNER);
    Caller both = cp.identify(session, List.of(cp.earn(session, POLICY, ACP, 1)));
    Need manage = new Need(MANAGE, Name.parse("a/c"));

    NewKey consumers = create(both, "", "{}");

    assertThat(allows(consumers, READ_OBJECT)).isTrue();
    assertThat(allows(consumers, manage)).isFalse();
    assertThat(allows(create(both, "a", "{}"), manage)).isTrue();
  }

  @Test
  void aKeyNeedsSomethingToStandOnInItsAccount() {
    assertFails(Unauthenticated.class, () -> attempt(cp.identify(NOBODY, List.of()), "a", "{}"));
    assertFails(Forbidden.class, () -> attempt(owner(), "b", "{}"));
    assertFails(Forbidden.class, () -> attempt(holderOf(earn()), "b", "{}"));
    assertThat(table.rows).isEmpty();
  }

  @Test
  void aKeyThatNamesNoAccountGetsTheOnlyOneThatAcceptsItsToken() {
    Caller holder = holderOf(earn());
    assertThat(opened(create(holder, "", "{}")).map(AccessKey::account)).contains("a");

    table.trusting = Set.of("a", "b");
    assertThat(opened(create(holder, "", "{}")).map(AccessKey::account)).contains("");
    assertThat(opened(create(holder, "", "{'only': {'path': '/v1/b/c'}}")).map(AccessKey::account))
        .contains("b");
  }

  @Test
  void onlyTheOwnerItsTokenOrItsSecretDeletesAConsumersKey() {
    String token = earn();
    String other = earn();
    NewKey key = create(holderOf(token), "a", "{}");

    assertFails(NotFound.class, () -> keys.delete(holderOf(other), List.of(other), key.id()));
    assertFails(
        Unauthenticated.class, () -> keys.deleteItself(new AccessKey.Pair(key.id(), "wrong")));

    await(keys.deleteItself(pairOf(create(holderOf(token), "a", "{}"))));
    await(keys.delete(owner(), List.of(), create(holderOf(token), "a", "{}").id()));
    assertThat(table.rows).containsOnlyKeys(key.id());
    cp.clock.advance(Duration.ofSeconds(30));
    await(keys.delete(holderOf(token), List.of(token), key.id()));
    assertThat(table.rows).isEmpty();
  }

  @Test
  void anAddressGetsConsumersKeysAtABoundedRate() {
    Caller holder = holderOf(earn());
    for (int burst = 0; burst < 200; burst++) {
      create(holder, "a", "{}");
    }

    assertFails(Throttled.class, () -> attempt(holder, "a", "{}"));
  }

  @Test
  void aRowOpensOnlyWithItsSealSecretAndUnderItsOwnId() {
    NewKey key = create(owner(), "", "{}");
    NewKey narrow = create(owner(), "", "{'only': {'operations': ['list']}}");
    assertThat(table.rows.toString()).doesNotContain(key.secret());

    table.rows.put(narrow.id(), table.rows.get(key.id()));
    assertThat(opened(narrow)).isEmpty();

    keys = keysWith(Map.of(SEAL, NEXT_SECRET));
    assertThat(opened(key)).isEmpty();

    keys = keysWith(Map.of(SEAL, NEXT_SECRET, "COUNTERSIGN_SECOND_SEAL_SECRET", FIRST_SECRET));
    assertThat(opened(key).map(AccessKey::secret)).contains(key.secret());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'only': {}}                          | must have a path, operations or both
          {'only': {'operations': []}}          | only.operations must have from 1
          {'only': {'operations': ['admin']}}   | is no operation
          {'only': {'path': 'a/c/'}}            | only.path must start with /v1/
          {'only': {'path': '/v1/b/c/'}}        | lies in another account
          {'only': {'paths': ['/v1/a/c/']}}     | unknown member
          {'path': '/v1/a/c/'}                  | unknown member
          {'name': 'two\\nlines'}                | all of them visible
          """)
  void aBadRequestNamesItsFault(String body, String complaint) {
    assertThatThrownBy(() -> attempt(owner(), "a", body))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(complaint);
  }

  private static CpSettings settings(Map<String, String> variables) {
    Map<String, String> all = new HashMap<>(variables);
    all.put(CpSettings.DATA_DIR, "unused");
    all.put("COUNTERSIGN_MAX_LIFETIME_SECONDS", "10");
    all.putIfAbsent(SEAL, FIRST_SECRET);
    return Beans.settings(all);
  }

  private AccessKeys keysWith(Map<String, String> variables) {
    CpSettings settings = settings(variables);
    return new AccessKeys(table, new KeySeals(settings), cp.clock, settings);
  }

  private void trust(SigningKey signer) {
    GuardRule rule = new GuardRule(POLICY, List.of(signer.verifyingKey()), Map.of(READ, Set.of(1)));
    cp.guards.rows.put(new Scope("a/c/"), new Guard(Guard.Require.ANY, List.of(rule)));
  }

  private String earn() {
    return cp.earn(NOBODY, POLICY, ACP, 1);
  }

  private Caller holderOf(String token) {
    return cp.identify(NOBODY, List.of(token));
  }

  private Caller owner() {
    return cp.identify(Optional.of(OWNER), List.of());
  }

  /** The body has single quotes. */
  private Uni<NewKey> attempt(Caller caller, String account, String body) {
    return keys.create(
        caller, AccessKeyRequest.of(account, JsonInput.parse(body.replace('\'', '"'))));
  }

  private NewKey create(Caller caller, String account, String body) {
    return await(attempt(caller, account, body));
  }

  private static AccessKey.Pair pairOf(NewKey key) {
    return new AccessKey.Pair(key.id(), key.secret());
  }

  private Optional<AccessKey> opened(NewKey key) {
    return await(keys.find(key.id()));
  }

  /** As a door identifies a key. Empty if the key has ended. */
  private Optional<Caller> callerOf(NewKey key) {
    return await(keys.find(pairOf(key)))
        .map(AccessKey::hashes)
        .flatMap(
            hashes ->
                Optional.of(await(cp.access.unsafeIdentifyByHashes("here", hashes)))
                    .filter(hashes::areAllValidFor));
  }

  private boolean allows(NewKey key, Need need) {
    return await(cp.access.decide(callerOf(key).orElseThrow(), List.of(need)))
        instanceof Decision.Permitted;
  }
}
