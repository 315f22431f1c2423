package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.durability.Owner;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.stack.postgres.Postgres;
import dev.countersign.stack.process.Supervisor;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * PostgreSQL crashes and a backend restarts while writers, a consumer and a stranger are at work.
 */
@FullSuite
class RestartsIT {
  private static final int ACKNOWLEDGED_BETWEEN = 20;

  private final Map<String, String> acknowledged = new ConcurrentHashMap<>();
  private final Set<Integer> refusedWith = ConcurrentHashMap.newKeySet();
  private final Set<Integer> failedWith = ConcurrentHashMap.newKeySet();
  private volatile boolean done;

  @Test
  void nothingAcknowledgedIsLostAndNobodyIsLetIn(@TempDir Path folder) throws IOException {
    DavShare share = new DavShare();
    try (Supervisor supervisor = new Supervisor(folder);
        Cp cp = Cp.create().plainHttp()) {
      Postgres postgres = Postgres.start(folder.resolve("postgres"), supervisor);
      cp.onDatabase(postgres.database("cp")).with(share.backend().settings("A", "remote")).start();
      List<Account> accounts = List.of(cp.newAccount("local"), cp.newAccount("remote"));
      accounts.forEach(account -> account.put("/c/secret", "secret"));
      Consumer dropped = Consumer.of(accounts.get(0), "/c", "read");
      dropped.http().delete("/tokens/self").then().statusCode(204);
      CompletableFuture<Void> load =
          CompletableFuture.allOf(
              Crowd.start(4, writer -> write(accounts.get(writer % 2), writer)),
              Crowd.start(1, any -> intrude(dropped)));

      awaitProgress();
      // When one of its processes is killed, PostgreSQL ends all sessions and recovers from its
      // log.
      ProcessHandle.of(postgres.process().pid())
          .orElseThrow()
          .descendants()
          .filter(child -> child.children().findAny().isEmpty())
          .filter(child -> child.info().command().orElse("postgres").contains("postgres"))
          .forEach(ProcessHandle::destroyForcibly);
      await().atMost(Duration.ofSeconds(60)).until(() -> failedWith.contains(503));
      awaitProgress();
      share.restart();
      awaitProgress();
      done = true;
      load.join();

      assertThat(failedWith).isSubsetOf(502, 503, 504);
      assertThat(refusedWith).contains(401).isSubsetOf(401, 429, 503);
      for (Account account : accounts) {
        try (Owner owner = new Owner(account)) {
          acknowledged.forEach(
              (path, store) -> {
                if (store.equals(account.name())) {
                  assertThat(owner.read(path)).isEqualTo("of " + path);
                }
              });
        }
      }
    } finally {
      done = true;
      share.stop();
    }
  }

  private void awaitProgress() {
    for (String store : List.of("local", "remote")) {
      int before = Collections.frequency(acknowledged.values(), store);
      await()
          .atMost(Duration.ofSeconds(60))
          .until(
              () ->
                  Collections.frequency(acknowledged.values(), store)
                      > before + ACKNOWLEDGED_BETWEEN);
    }
  }

  private void write(Account account, int writer) {
    try (Owner owner = new Owner(account)) {
      for (int n = 0; !done; n++) {
        String path = "/c/" + writer + "-" + n;
        int status = owner.put(path, "of " + path).status();
        if (status == 201) {
          acknowledged.put(path, account.name());
        } else {
          failedWith.add(status);
        }
        LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
      }
    }
  }

  private void intrude(Consumer dropped) {
    try (RawHttp http = dropped.account().cp().raw()) {
      while (!done) {
        refusedWith.add(
            http.head(
                    "GET " + dropped.account().path("/c/secret"),
                    "X-Auth-Token: " + dropped.token())
                .read()
                .status());
        LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
      }
    }
  }
}
