package dev.countersign.it.durability;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.RawHttp.Answer;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@FullSuite
class ConcurrencyIT {
  private static final Cp CP = Cp.shared();
  private static final Account ACCOUNT = CP.newAccount();

  private final String container = "/" + Testbed.unique("c");
  private final String name = Testbed.unique("o");
  private final String path = container + "/" + name;
  private final Owner owner = new Owner(ACCOUNT);

  @BeforeEach
  void makeContainer() {
    assertThat(owner.send("PUT", container).status()).isEqualTo(201);
  }

  @AfterEach
  void disconnect() {
    owner.close();
  }

  @Test
  void aLargeFileThatIsReplacedIsRemovedSoonAfter() {
    String large = Texts.of("large", 65 << 20);
    owner.store(path, large);
    assertThat(owner.read(path).equals(large)).isTrue();
    Path replaced = new DataFolder(CP).fileOf(name);

    owner.store(path, "small");

    assertThat(owner.read(path)).isEqualTo("small");
    await().untilAsserted(() -> assertThat(replaced).doesNotExist());
  }

  @ParameterizedTest
  @CsvSource({"2000, false", "2000, true", "400000, false", "400000, true"})
  void readersSeeOneWholeVersionAndNeverGoBack(int size, boolean withDeletes) {
    owner.store(path, version(0, size));
    AtomicInteger acknowledged = new AtomicInteger();
    AtomicBoolean stop = new AtomicBoolean();
    Set<Integer> seen = ConcurrentHashMap.newKeySet();
    CompletableFuture<Void> readers =
        Crowd.start(
            3,
            number -> {
              try (Owner reader = new Owner(ACCOUNT)) {
                while (!stop.get()) {
                  int floor = acknowledged.get();
                  Answer answer = reader.send("GET", path);
                  if (!withDeletes || answer.status() != 404) {
                    seen.add(checkWhole(answer, size, floor));
                  }
                }
              }
            });

    try {
      for (int next = 1; seen.size() < 25 && !readers.isDone(); next++) {
        if (withDeletes && next % 2 == 0) {
          assertThat(owner.send("DELETE", path).status()).isEqualTo(204);
        }
        owner.store(path, version(next, size));
        acknowledged.set(next);
      }
    } finally {
      stop.set(true);
    }
    readers.join();
  }

  @Test
  void aDownloadUnderWayOutlivesAnOverwriteAndADelete() throws IOException {
    String old = Texts.of("old", 24 << 20);
    owner.store(path, old);
    try (Owner reader = new Owner(ACCOUNT)) {
      RawHttp download = reader.begin("GET", path);
      assertThat(download.readHead().status()).isEqualTo(200);

      owner.store(path, "new");
      assertThat(owner.send("DELETE", path).status()).isEqualTo(204);

      String received = new String(download.input().readNBytes(old.length()), UTF_8);
      assertThat(Texts.md5(received)).isEqualTo(Texts.md5(old));
    }
  }

  @Test
  void writersDoNotWaitForAnotherWritersCounters() throws SQLException {
    owner.store(path, "12345");
    try (HeldTransaction other = new HeldTransaction(CP)) {
      other.run("delete from objects where name = ?", name);
      other.run(
          """
          select from container_tallies
          where container_id = (select id from containers where name = ?) for update""",
          container.substring(1));

      owner.store(container + "/a", "1");
      owner.store(container + "/a", "123");
      owner.store(container + "/b", "1");
      assertThat(owner.send("MOVE", container + "/a", "Destination: " + container + "/c").status())
          .isEqualTo(201);
      assertThat(owner.send("DELETE", container + "/b").status()).isEqualTo(204);

      assertThat(owner.totals(container)).containsExactly(2L, 8L);
    }
    assertThat(owner.totals(container)).containsExactly(2L, 8L);
  }

  @Test
  void aDeleteBehindAChangeOfMetadataStillDeletes() throws SQLException {
    assertThat(behindAPost("DELETE")).isEqualTo(204);
    assertThat(owner.send("GET", path).status()).isEqualTo(404);
  }

  @Test
  void aMoveBehindAChangeOfMetadataTakesTheChangeAlong() throws SQLException {
    assertThat(behindAPost("MOVE", "Destination: " + container + "/moved")).isEqualTo(201);
    assertThat(owner.send("HEAD", container + "/moved").header("X-Object-Meta-Colour"))
        .isEqualTo("red");
  }

  /** The status of a request that reaches the object's row just after a POST has. */
  private int behindAPost(String method, String... headers) throws SQLException {
    owner.store(path, "text");
    CompletableFuture<Answer> post;
    CompletableFuture<Answer> request;
    try (HeldTransaction held = HeldTransaction.locking(CP, name)) {
      post = Crowd.inBackground(ACCOUNT, it -> it.send("POST", path, "X-Object-Meta-Colour: red"));
      held.awaitWaiting(1);
      request = Crowd.inBackground(ACCOUNT, it -> it.send(method, path, headers));
      held.awaitWaiting(2);
    }
    assertThat(post.join().status()).isEqualTo(202);
    return request.join().status();
  }

  private static int checkWhole(Answer answer, int size, int floor) {
    assertThat(answer.status()).isEqualTo(200);
    int number = Integer.parseInt(answer.body().substring(0, answer.body().indexOf(';')));
    assertThat(number).isGreaterThanOrEqualTo(floor);
    assertThat(Texts.md5(answer.body()))
        .isEqualTo(Texts.md5(version(number, size)))
        .isEqualTo(answer.header("ETag"));
    return number;
  }

  private static String version(int number, int size) {
    return Texts.of(number, size + number % 3);
  }
}
