package dev.countersign.cp.objects.events;

import static dev.countersign.cp.testing.Calls.await;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.testing.Beans;
import dev.countersign.cp.webhook.Delivery;
import dev.countersign.cp.webhook.Outbox;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The intents and the outbox in memory, for tests on one thread. Nothing is ever sent. */
public final class MemoryEvents implements IntentTable, Outbox {
  public final List<Delivery> waiting = new ArrayList<>();
  public boolean isFull;

  /** While it is, a change goes as it would if the CP died just after the store's commit. */
  public boolean isOutboxDown;

  private final Map<Intent, Boolean> overtaken = new LinkedHashMap<>();
  private final Set<Intent> held = new HashSet<>();

  public static Beans boundTo(Beans beans) {
    MemoryEvents events = new MemoryEvents();
    return beans
        .bind(IntentTable.class, events)
        .bind(Outbox.class, events)
        .bind(MemoryEvents.class, events);
  }

  public static void recover(Beans beans) {
    await(beans.get(Recovery.class).run());
  }

  public int intents() {
    return overtaken.size();
  }

  @Override
  public Uni<?> open(Intent intent) {
    overtaken.replaceAll((earlier, was) -> was || earlier.name().equals(intent.name()));
    overtaken.put(intent, false);
    held.add(intent);
    return Uni.createFrom().voidItem();
  }

  @Override
  public void letGo(Intent intent) {
    held.remove(intent);
  }

  @Override
  public Uni<?> remove(Intent intent) {
    return Uni.createFrom().item(() -> overtaken.remove(intent));
  }

  @Override
  public Uni<List<Abandoned>> takeAbandoned(int limit) {
    return Uni.createFrom()
        .item(
            overtaken.keySet().stream()
                .filter(intent -> !held.contains(intent))
                .map(intent -> new Abandoned(intent, overtaken.get(intent)))
                .toList());
  }

  @Override
  public Uni<?> add(Name container, List<Delivery> deliveries) {
    return isOutboxDown
        ? Uni.createFrom().failure(new Unavailable("the database is away"))
        : Uni.createFrom().item(() -> waiting.addAll(deliveries));
  }

  @Override
  public Uni<?> keepOnly(Name container, List<String> urls) {
    return Uni.createFrom().item(() -> waiting.removeIf(it -> !urls.contains(it.url())));
  }

  @Override
  public boolean isFull(String account) {
    return isFull;
  }
}
