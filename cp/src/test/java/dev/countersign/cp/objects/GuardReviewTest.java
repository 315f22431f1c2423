package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.countersign.cp.store.StoreFailure.DiskFailed;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.SigningKey;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The review of a new guard, and the look-up of folders that it rests on. */
class GuardReviewTest extends ObjectsFixture {
  private static final String CUT_POLICY = "https://acp.example/policies/0123456789";

  private final FolderLookup lookup = beans.get(FolderLookup.class);
  private final GuardReview review = beans.get(GuardReview.class);

  @BeforeEach
  void storeObjects() {
    Stream.of("a/c/folder/o", "a/c/file", "a/c/both", "a/c/both/o", "a/c/marked/o")
        .forEach(path -> given(path, "x"));
    given("a/c/marked", "", typed("application/directory"));
  }

  @ParameterizedTest
  @CsvSource({
    "a/c/folder, a/c/folder/",
    "a/c/marked, a/c/marked/",
    "a/c/file/, a/c/file",
    "a/c/folder/,",
    "a/c/file,",
    "a/c/both,",
    "a/c/both/,",
    "a/c/none,",
    "a/none/o,",
    "a/c,"
  })
  void aGuardIsRefusedWhereOnlyItsNameWithOrWithoutASlashExists(String path, String meant) {
    if (meant == null) {
      await(check(path, guardFor(POLICY, ACP_KEY)));
    } else {
      assertFails(Conflict.class, () -> check(path, guardFor(POLICY, ACP_KEY)))
          .hasMessageContaining("did you mean " + name(meant).inAccount() + "?");
    }
  }

  @Test
  void aMiscopiedPolicyIsRefusedUnlessTheGuardHasItAlready() {
    assertFails(Invalid.class, () -> check("a/c", guardFor(CUT_POLICY, ACP_KEY)));
    guards.put(scope("a/c"), guardFor(CUT_POLICY, ACP_KEY));
    await(check("a/c", guardFor(CUT_POLICY, ACP_KEY)));
  }

  @Test
  void aKeyRotationPassesWhateverTheName() {
    guards.put(scope("a/c/folder"), guardFor(POLICY, ACP_KEY));
    await(check("a/c/folder", guardFor(POLICY, SigningKey.generate(Algorithm.EDDSA))));
    assertFails(Conflict.class, () -> check("a/c/folder", guardFor(POLICY + "2", ACP_KEY)));
    Guard opened =
        new Guard(Guard.Require.ANY, guardFor(POLICY, ACP_KEY).rules(), Set.of(READ), false);
    assertFails(Conflict.class, () -> check("a/c/folder", opened));
  }

  @Test
  void aFolderCanBeClosedWhileItsStoreIsAway() {
    store.afterNextLookUp(name("a/c/file"), failingWith(new DiskFailed()));
    assertThatCode(() -> await(check("a/c/file/", guardFor(POLICY, ACP_KEY))))
        .doesNotThrowAnyException();
  }

  @Test
  void whatACallerMayNotSeeDoesNotExistForThem() {
    allow("a/c", READ);
    assertThat(await(lookup.exists(consumer(), name("a/c/file")))).isTrue();
    assertThat(await(lookup.exists(consumer(), name("a/c/folder/")))).isFalse();
    allow("a/c", LIST);
    assertThat(await(lookup.exists(consumer(), name("a/c/file")))).isFalse();
    assertThat(await(lookup.exists(consumer(), name("a/c/folder/")))).isTrue();
  }

  private Uni<Void> check(String path, Guard guard) {
    return review.check(owner, name(path), guard, "Insist.");
  }

  private static Guard guardFor(String policy, SigningKey key) {
    GuardRule rule = new GuardRule(policy, List.of(key.verifyingKey()), Map.of(READ, Set.of(1)));
    return new Guard(Guard.Require.ANY, List.of(rule));
  }
}
