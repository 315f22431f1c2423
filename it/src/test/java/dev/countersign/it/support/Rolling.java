package dev.countersign.it.support;

import java.util.Map;

/** Two replicas behind one address, of which one serves at a time. */
public final class Rolling<S extends Server<S>> implements AutoCloseable {
  private final Relay balancer;
  private S live;
  private S spare;

  public Rolling(S first, S second) {
    balancer = first.behindRelay();
    live = first.with("COUNTERSIGN_DRAIN_DELAY_SECONDS", 1);
    spare = second.plainHttp().replicaOf(first).with("COUNTERSIGN_URL", first.url());
    live.start();
  }

  public S live() {
    return live;
  }

  /** Starts the other with these settings, sends new connections there, and stops this one. */
  public void roll(Map<String, String> settings) {
    S next = spare.with(settings).start();
    balancer.retarget(next.port());
    live.stop();
    spare = live;
    live = next;
  }

  @Override
  public void close() {
    live.close();
    spare.close();
  }
}
