package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.RawHttp.Answer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Puts, overwrites, moves and deletes at random, one request at a time and under names that no
 * other writer uses. So it knows what the store must hold, but for the one unanswered request.
 */
final class RandomWriter {
  static final List<String> CONTAINERS = List.of("/left", "/right");
  private static final List<Integer> SIZES = List.of(0, 100, 2_000, 20_000, 600_000);
  private static final int NAMES = 5;

  private final String folder;
  private final Random random;

  /** The MD5 under each path, after the last answered request and after the last one sent. */
  private Map<String, String> answered = Map.of();

  private Map<String, String> sent = Map.of();

  RandomWriter(int number, long seed) {
    this.folder = "/writer" + number + "/";
    this.random = new Random(seed);
  }

  /** Ends when the connection breaks. */
  void write(Owner owner, AtomicInteger acknowledged) {
    try {
      while (true) {
        Answer answer = writeOnce(owner);
        assertThat(answer.status()).as(answer.body()).isIn(201, 204);
        answered = sent;
        acknowledged.incrementAndGet();
      }
    } catch (IllegalStateException e) {
      assertThat(e).hasCauseInstanceOf(IOException.class);
    }
  }

  /** Checks this writer's share of all that is stored, and goes on from there. */
  void check(Map<String, String> stored) {
    Map<String, String> own = new TreeMap<>(stored);
    own.keySet().removeIf(path -> !path.contains(folder));
    assertThat(own).as("objects in %s", folder).isIn(answered, sent);
    answered = own;
  }

  private Answer writeOnce(Owner owner) {
    sent = new TreeMap<>(answered);
    String path = anyPath();
    String destination = anyPath();
    int choice = answered.containsKey(path) ? random.nextInt(4) : 0;
    if (choice == 2) {
      sent.remove(path);
      return owner.send("DELETE", path);
    }
    if (choice == 3 && !destination.equals(path)) {
      sent.put(destination, sent.remove(path));
      return owner.send("MOVE", path, "Destination: " + destination);
    }
    String text = Texts.of(random.nextLong(), SIZES.get(random.nextInt(SIZES.size())));
    sent.put(path, Texts.md5(text));
    return owner.put(path, text);
  }

  private String anyPath() {
    return CONTAINERS.get(random.nextInt(CONTAINERS.size())) + folder + random.nextInt(NAMES);
  }
}
