package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.events.Events;
import dev.countersign.cp.objects.events.MemoryEvents;
import dev.countersign.cp.objects.events.NotificationRule;
import dev.countersign.cp.objects.events.NotificationRules;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.webhook.Delivery;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventsTest extends ObjectsFixture {
  private static final String HOOK = "https://hook.example/in?secret=1";
  private static final String CREATED = "s3:ObjectCreated:*";
  private static final String REMOVED = "s3:ObjectRemoved:*";

  private final MemoryEvents outbox = beans.get(MemoryEvents.class);

  EventsTest() {
    await(subscribe(rule(HOOK, CREATED, REMOVED)));
  }

  @Test
  void eachKindOfChangeHasItsEvent() {
    await(put(owner, "a/c/o", upload("hello")));
    await(copy(owner, transfer("a/c/o", "a/c/copy")));
    await(move(owner, transfer("a/c/copy", "a/c/moved")));
    await(writes.update(permit(owner, WRITE, "a/c/o"), name("a/c/o"), AttributeChanges.none()));
    delete("a/c/o");
    delete("a/c/never");
    await(put(owner, "a/d/elsewhere", upload("x")));

    assertThat(sent())
        .containsExactly(
            "ObjectCreated:Put o",
            "ObjectCreated:Copy copy",
            "ObjectCreated:Copy moved",
            "ObjectRemoved:Delete copy",
            "ObjectCreated:Copy o",
            "ObjectRemoved:Delete o");
    assertThat(outbox.waiting).extracting(Delivery::id).doesNotHaveDuplicates();
    assertThat(outbox.intents()).isZero();
  }

  @Test
  void anEventDescribesTheObjectAndNotItsWriter() {
    allow("a/c", WRITE);
    await(put(consumer(), "a/c/é +/x", upload("hello")));

    JsonNode event = event(outbox.waiting.get(0));
    assertThat(event.at("/s3/object/key").asText()).isEqualTo("%C3%A9+%2B/x");
    assertThat(event.at("/s3/object/size").asInt()).isEqualTo(5);
    assertThat(event.at("/s3/object/eTag").asText()).isEqualTo(md5("hello"));
    assertThat(event.at("/s3/bucket/ownerIdentity/principalId").asText()).isEqualTo("a");
    assertThat(event.at("/userIdentity/principalId").asText()).isEmpty();
    assertThat(event.toString()).doesNotContain(POLICY);
  }

  @Test
  void eventsNameVersionsAndMarkers() {
    Versions versions = beans.get(Versions.class);
    await(store.versions().configure(name("a/c"), Versioning::enabled));

    ObjectInfo first = await(put(owner, "a/c/o", upload("x")));
    delete("a/c/o");
    await(versions.remove(permit(owner, MANAGE, "a/c/o"), name("a/c/o"), first.versionId(), false));

    assertThat(sent())
        .containsExactly(
            "ObjectCreated:Put o", "ObjectRemoved:DeleteMarkerCreated o", "ObjectRemoved:Delete o");
    assertThat(outbox.waiting)
        .map(delivery -> event(delivery).at("/s3/object/versionId").asText())
        .doesNotContain("")
        .startsWith(first.versionId())
        .endsWith(first.versionId());
  }

  @Test
  void tagsAndLifecycleHaveEventsOfTheirOwn() {
    await(subscribe(rule(HOOK, REMOVED, "s3:ObjectTagging:*", "s3:LifecycleExpiration:*")));
    Tagging tagging = beans.get(Tagging.class);
    given("a/c/o", "x");

    for (Map<String, String> tags : List.of(Map.of("k", "v"), Map.<String, String>of())) {
      await(tagging.replace(permit(owner, WRITE, "a/c/o"), name("a/c/o"), Optional.empty(), tags));
    }
    await(beans.get(LifecycleRemovals.class).expire(stored("a/c/o")));

    assertThat(sent())
        .containsExactly(
            "ObjectTagging:Put o", "ObjectTagging:Delete o", "LifecycleExpiration:Delete o");
  }

  @Test
  void aRuleChoosesByTypePrefixAndSuffix() {
    await(
        subscribe(
            new NotificationRule(
                "r", "Queue", HOOK, List.of("s3:ObjectCreated:Put"), "in/", ".jpg")));

    for (String key : List.of("in/a.jpg", "in/a.png", "out/a.jpg")) {
      await(put(owner, "a/c/" + key, upload("x")));
    }
    await(copy(owner, transfer("a/c/in/a.jpg", "a/c/in/b.jpg")));
    delete("a/c/in/a.jpg");

    assertThat(sent()).containsExactly("ObjectCreated:Put in/a.jpg");
  }

  @Test
  void aChangeWhoseOutcomeWasNotRecordedGetsItsEventLater() {
    given("a/c/old", "x");
    outbox.isOutboxDown = true;
    await(put(owner, "a/c/new", upload("x")));
    delete("a/c/old");
    MemoryEvents.recover(beans);
    outbox.isOutboxDown = false;
    assertThat(sent()).isEmpty();

    MemoryEvents.recover(beans);

    assertThat(sent()).containsExactly("ObjectCreated:Put new", "ObjectRemoved:Delete old");
    assertThat(outbox.intents()).isZero();
  }

  @Test
  void itDoesSoEvenIfALaterChangeHasUndoneIt() {
    await(subscribe(rule(HOOK, CREATED)));
    outbox.isOutboxDown = true;
    await(put(owner, "a/c/o", upload("x")));
    outbox.isOutboxDown = false;
    delete("a/c/o");

    MemoryEvents.recover(beans);

    assertThat(sent()).containsExactly("ObjectCreated:Put o");
  }

  @Test
  void aChangeThatWasNotMadeHasNone() {
    given("a/c/o", "old");
    failToWrite(new ChecksumMismatch());
    assertThat(outbox.intents()).isZero();
    failToWrite(new Unavailable("the store did not answer"));
    assertThat(outbox.intents()).isOne();

    MemoryEvents.recover(beans);

    assertThat(sent()).isEmpty();
    assertThat(outbox.intents()).isZero();
  }

  @Test
  void aFullBacklogRefusesOnlyTheChangesThatWouldAddToIt() {
    await(subscribe(rule(HOOK, CREATED)));
    given("a/c/old", "x");
    outbox.isFull = true;

    assertFails(Unavailable.class, () -> put(owner, "a/c/o", upload("x")));
    await(put(owner, "a/d/o", upload("x")));
    delete("a/c/old");

    assertThat(storedPaths()).containsExactly("a/d/o");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://hook.example/",
        "https://hook.example:8443/",
        "https://hook.example.org/",
        "https://hook.example@other.example/",
        "https://user@hook.example/",
        "https://hook.example/?a#b",
        "arn:aws:sqs:us-east-1:1:queue"
      })
  void onlyAUrlAtAnAllowedOriginIsAWebhook(String url) {
    assertFails(Invalid.class, () -> subscribe(rule(url, CREATED)));
  }

  private void failToWrite(Failure failure) {
    Events events = beans.get(Events.class);
    assertFails(
        failure.getClass(),
        () ->
            events.creating(EventType.PUT, name("a/c/o"), () -> Uni.createFrom().failure(failure)));
  }

  private void delete(String path) {
    await(deletes.deleteObject(permit(owner, DELETE, path), name(path)));
  }

  private Uni<Void> subscribe(NotificationRule rule) {
    return beans
        .get(NotificationRules.class)
        .put(permit(owner, MANAGE, "a/c"), name("a/c"), List.of(rule));
  }

  private static NotificationRule rule(String url, String... events) {
    return new NotificationRule("r", "Queue", url, List.of(events), "", "");
  }

  private List<String> sent() {
    return outbox.waiting.stream()
        .map(EventsTest::event)
        .map(event -> event.path("eventName").asText() + " " + event.at("/s3/object/key").asText())
        .toList();
  }

  private static JsonNode event(Delivery delivery) {
    return Json.parse(delivery.body()).at("/Records/0");
  }
}
