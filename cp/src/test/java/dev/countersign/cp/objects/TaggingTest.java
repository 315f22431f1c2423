package dev.countersign.cp.objects;

import static dev.countersign.cp.objects.Rules.disabled;
import static dev.countersign.cp.objects.Rules.expiring;
import static dev.countersign.cp.objects.Rules.removingOld;
import static dev.countersign.cp.objects.Rules.tagged;
import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Lifecycles;
import dev.countersign.cp.objects.lifecycle.Rule;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Versioning;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class TaggingTest extends ObjectsFixture {
  private static final String PATH = "a/c/o";
  private static final Map<String, String> TEMPORARY = Map.of("kind", "temp");
  private static final Map<String, String> HARMLESS = Map.of("kind", "report");

  private final Tagging tagging = beans.get(Tagging.class);

  @Test
  void tagsOutliveAChangeOfMetadataACopyAndAMove() {
    given(PATH, "x", PLAIN.withTags(HARMLESS));
    await(writes.update(permit(owner, WRITE, PATH), name(PATH), AttributeChanges.none()));
    await(
        copy(
            owner,
            new Transfer(
                name(PATH), name("a/c/copy"), AttributeChanges.none(), true, Precondition.NONE)));
    await(move(owner, transfer("a/c/copy", "a/d/moved")));
    assertThat(stored("a/d/moved").attributes().tags()).isEqualTo(HARMLESS);
  }

  @Test
  void aTagThatARuleExpiresNeedsDelete() {
    given(PATH, "x");
    setRule(disabled(expiring(tagged(TEMPORARY), 1)));
    allow("a/c", WRITE);
    await(tag(Optional.empty(), HARMLESS));
    assertFails(Forbidden.class, () -> tag(Optional.empty(), TEMPORARY));
    assertThat(stored(PATH).attributes().tags()).isEqualTo(HARMLESS);

    allow("a/c", WRITE, DELETE);
    await(tag(Optional.empty(), TEMPORARY));
    allow("a/c", WRITE);
    await(tag(Optional.empty(), Map.of("kind", "temp", "more", "")));
    assertThat(stored(PATH).attributes().tags()).hasSize(2);
  }

  @Test
  void aTagByWhichARuleRemovesVersionsNeedsManage() {
    given(PATH, "x");
    setRule(removingOld(tagged(TEMPORARY), 1, 0));
    allow("a/c", WRITE, DELETE);
    assertFails(Forbidden.class, () -> tag(Optional.empty(), TEMPORARY));
    allow("a/c", WRITE, MANAGE);
    await(tag(Optional.empty(), TEMPORARY));
    assertThat(stored(PATH).attributes().tags()).isEqualTo(TEMPORARY);
  }

  @Test
  void theTagsOfAnOldVersionNeedManage() {
    await(store.versions().configure(name("a/c"), Versioning::enabled));
    Optional<String> old = Optional.of(given(PATH, "1").versionId());
    Optional<String> current = Optional.of(given(PATH, "2").versionId());
    allow("a/c", WRITE, DELETE);
    await(tag(current, HARMLESS));
    assertFails(Forbidden.class, () -> tag(old, HARMLESS));

    allow("a/c", WRITE, MANAGE);
    await(tag(old, TEMPORARY));
    assertThat(await(tagging.find(permit(owner, READ, PATH), name(PATH), old)).attributes().tags())
        .isEqualTo(TEMPORARY);
    assertThat(stored(PATH).attributes().tags()).isEqualTo(HARMLESS);
  }

  private Uni<ObjectInfo> tag(Optional<String> versionId, Map<String, String> tags) {
    return tagging.replace(permit(consumer(), WRITE, PATH), name(PATH), versionId, tags);
  }

  private void setRule(Rule rule) {
    await(
        beans
            .get(Lifecycles.class)
            .put(permit(owner, MANAGE, "a/c"), name("a/c"), new Lifecycle(List.of(rule))));
  }
}
