package dev.countersign.it.stores;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.stores.Interceptor.Call;
import dev.countersign.it.stores.Interceptor.Message;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import io.restassured.specification.RequestSpecification;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A write through another replica, at the worst moment of a change that looks and then acts. */
@FullSuite
class RacingChangesIT {
  private static final String LOOK = "(HEAD|PROPFIND) .*/o(\\?.*)?";
  private static Cp replica;

  private final String within = "/" + Testbed.unique("c");

  @BeforeAll
  static void start() {
    replica = Cp.create().without("COUNTERSIGN_DATA_DIR").replicaOf(Intercepted.cp()).start();
  }

  @AfterAll
  static void stop() {
    replica.close();
  }

  @AfterEach
  void mend() {
    Intercepted.mendAll();
  }

  @ParameterizedTest
  @EnumSource
  void aMoveKeepsAWriteThatComesAfterItsCheck(Intercepted store) {
    Account account = store.account();
    String source = account.put(within + "/o", "old");
    AtomicBoolean copied = new AtomicBoolean();
    CompletableFuture<Integer> write =
        during(
            store,
            call -> {
              copied.compareAndSet(false, call.is("PUT .*"));
              return copied.get() && call.is(LOOK);
            },
            () -> elsewhere(account).body("new").put(source).statusCode());

    move(account, source);

    assertThat(write.join()).isEqualTo(201);
    assertThat(account.asOwner().get(source).asString()).isEqualTo("new");
    assertThat(account.asOwner().get(account.path(within + "/moved")).asString()).isEqualTo("old");
  }

  @Test
  void soDoesAMoveToAnotherStore() {
    Account from = Intercepted.S3.account();
    Account to = Intercepted.WEBDAV.account();
    String source = from.put(within + "/o", "old");
    to.container(within.substring(1));
    RequestSpecification mover =
        Consumer.of(from, within, "read delete").http(Consumer.of(to, within, "write"));
    AtomicBoolean read = new AtomicBoolean();
    CompletableFuture<Integer> write =
        during(
            Intercepted.S3,
            call -> {
              read.compareAndSet(false, call.is("GET .*/o"));
              return read.get() && call.is(LOOK);
            },
            () -> elsewhere(from).body("new").put(source).statusCode());

    mover
        .header("Destination-Account", to.name())
        .header("Destination", within + "/moved")
        .request("MOVE", source)
        .then()
        .statusCode(201);

    assertThat(write.join()).isEqualTo(201);
    assertThat(from.asOwner().get(source).asString()).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource
  void aMoveKeepsMetadataThatIsSetAfterItsCopy(Intercepted store) {
    Account account = store.account();
    String source = account.put(within + "/o", "old");
    CompletableFuture<Integer> update =
        during(
            store,
            call -> call.is("PUT .*"),
            () -> elsewhere(account).header("X-Object-Meta-A", "1").post(source).statusCode());

    move(account, source);

    // On a slow machine the update comes too late, and is told so.
    if (update.join() != 404) {
      account.asOwner().head(source).then().statusCode(200).header("X-Object-Meta-A", "1");
    }
  }

  @ParameterizedTest
  @EnumSource
  void anUpdateGivesANewerObjectNothingOfTheOldOne(Intercepted store) {
    Account account = store.account();
    String object = account.put(within + "/o", "old");
    CompletableFuture<Integer> write =
        during(
            store,
            call -> call.is(LOOK),
            () ->
                elsewhere(account)
                    .contentType("image/png")
                    .body(new byte[] {'n'})
                    .put(object)
                    .statusCode());

    assertThat(
            account
                .cp()
                .statusOf(
                    "POST " + object,
                    "",
                    "X-Auth-Token: " + account.owner().session(),
                    "X-Object-Meta-A: 1"))
        .isEqualTo(202);

    assertThat(write.join()).isEqualTo(201);
    assertThat(account.asOwner().get(object).then().contentType("image/png").extract().asString())
        .isEqualTo("n");
  }

  @ParameterizedTest
  @EnumSource(names = {"S3", "WEBDAV"})
  void theSweepOfAnExpiredObjectKeepsItsSuccessor(Intercepted store) {
    Account account = store.account();
    String object = account.container(within.substring(1)) + "/o";
    CompletableFuture<Integer> write = new CompletableFuture<>();
    CompletableFuture<Boolean> swept = new CompletableFuture<>();
    AtomicBoolean first = new AtomicBoolean(true);
    store
        .proxy()
        .answer(
            call -> {
              if (!call.is("DELETE .*/o") || !first.getAndSet(false)) {
                return call.pass();
              }
              giveAChance(
                  write.completeAsync(
                      () -> elsewhere(account).body("new").put(object).statusCode()));
              Message answer = call.pass();
              swept.complete(true);
              return answer;
            });

    account.asOwner().header("X-Delete-After", 2).body("old").put(object).then().statusCode(201);

    swept.join();
    assertThat(write.join()).isEqualTo(201);
    assertThat(account.asOwner().get(object).asString()).isEqualTo("new");
  }

  /** It lasts longer than a database call may, and than a lease that is not renewed. */
  @Test
  void aSlowMoveInAShareSucceedsAndKeepsItsLock() {
    Account account = Intercepted.WEBDAV.account();
    String object = account.container(within.substring(1)) + "/o";
    CompletableFuture<Integer> second = new CompletableFuture<>();
    AtomicBoolean first = new AtomicBoolean(true);
    Intercepted.WEBDAV
        .proxy()
        .answer(
            call -> {
              if (call.is("MOVE .*") && first.getAndSet(false)) {
                second
                    .completeAsync(() -> elsewhere(account).body("second").put(object).statusCode())
                    .copy()
                    .completeOnTimeout(0, 17, SECONDS)
                    .join();
              }
              return call.pass();
            });

    account.asOwner().body("first").put(object).then().statusCode(201);

    assertThat(second.join()).isEqualTo(201);
    assertThat(account.asOwner().get(object).asString()).isEqualTo("second");
  }

  @Test
  void theLockOfAReplicaThatDiedRunsOut() {
    Account account = Intercepted.S3.account();
    String object = account.put(within + "/o", "old");
    replica
        .database()
        .run(
            "insert into leases values (hashtextextended(?, 0), gen_random_uuid(), now() + interval '1 second')",
            "object " + account.name() + within + "/o");

    account.asOwner().delete(object).then().statusCode(204);

    assertThat(
            replica
                .database()
                .number(
                    "select count(*) from leases where key = hashtextextended(?, 0)",
                    "object " + account.name() + within + "/o"))
        .isZero();
  }

  /** Makes the request while the answer to the first call that matches is on its way. */
  private static CompletableFuture<Integer> during(
      Intercepted store, Predicate<Call> moment, Supplier<Integer> request) {
    CompletableFuture<Integer> status = new CompletableFuture<>();
    AtomicBoolean first = new AtomicBoolean(true);
    store
        .proxy()
        .answer(
            call -> {
              Message answer = call.pass();
              if (moment.test(call) && first.getAndSet(false)) {
                giveAChance(status.completeAsync(request));
              }
              return answer;
            });
    return status;
  }

  /** A request that waits for a lock cannot end before this one does. */
  private static void giveAChance(CompletableFuture<Integer> request) {
    request.copy().completeOnTimeout(0, 2, SECONDS).join();
  }

  private void move(Account account, String source) {
    account
        .asOwner()
        .header("Destination", within + "/moved")
        .request("MOVE", source)
        .then()
        .statusCode(201);
  }

  private static RequestSpecification elsewhere(Account account) {
    return replica.withTokens(account.owner().session());
  }
}
