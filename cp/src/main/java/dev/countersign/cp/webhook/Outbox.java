package dev.countersign.cp.webhook;

import dev.countersign.cp.name.Name;
import io.smallrye.mutiny.Uni;
import java.util.List;

/** The events that are waiting to be sent. */
public interface Outbox {
  /** Succeeds once they are durable. One whose id is waiting already is left out. */
  Uni<?> add(Name container, List<Delivery> deliveries);

  /** Drops the container's events for all other webhooks than these. */
  Uni<?> keepOnly(Name container, List<String> urls);

  /** Whether the account had reached its backlog when it was last counted. */
  boolean isFull(String account);
}
