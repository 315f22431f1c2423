package dev.countersign.it.durability;

import dev.countersign.it.support.Account;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Clients that work side by side, each on a thread of its own. */
public final class Crowd {
  private Crowd() {}

  /** Numbers the clients from 0. The result fails if one of them does. */
  public static CompletableFuture<Void> start(int size, IntConsumer client) {
    return CompletableFuture.allOf(
        IntStream.range(0, size)
            .mapToObj(
                number -> CompletableFuture.runAsync(() -> client.accept(number), Crowd::spawn))
            .toArray(CompletableFuture<?>[]::new));
  }

  /** One request on a connection of its own. */
  static <T> CompletableFuture<T> inBackground(Account account, Function<Owner, T> request) {
    return CompletableFuture.supplyAsync(
        () -> {
          try (Owner owner = new Owner(account)) {
            return request.apply(owner);
          }
        },
        Crowd::spawn);
  }

  private static void spawn(Runnable work) {
    Thread thread = new Thread(work, "client");
    thread.setDaemon(true);
    thread.start();
  }
}
