package dev.countersign.it.support;

import static dev.countersign.it.support.InnerRun.Outcome.FAILED;
import static dev.countersign.it.support.InnerRun.Outcome.PASSED;
import static dev.countersign.it.support.InnerRun.Outcome.SKIPPED;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The nested classes are samples, which only these tests run. */
class CleanSkipsIT {
  @ParameterizedTest
  @ValueSource(
      classes = {
        SkipInBeforeAll.class,
        SkipInBeforeEach.class,
        SkipInStaticInitialiser.class,
        SkipInFuture.class,
        SkipInMethodSource.class,
        SkipInTest.class
      })
  void aSkipStaysASkip(Class<?> sample) throws IOException {
    assertThat(InnerRun.of(sample)).containsExactly(SKIPPED);
  }

  @Test
  void aSharedFixtureSkipsEveryClassThatUsesIt() throws IOException {
    assertThat(InnerRun.of(FixtureInField.class, FixtureInStaticField.class, FixtureInTests.class))
        .containsExactly(SKIPPED);
  }

  @ParameterizedTest
  @ValueSource(classes = {BrokenAfterAll.class, BrokenAfterEach.class, BrokenInitialiser.class})
  void aRealFailureStillFails(Class<?> sample) throws IOException {
    assertThat(InnerRun.of(sample)).contains(FAILED).doesNotContain(SKIPPED);
  }

  @Test
  void aTeardownsAssertionCountsAlthoughOneTestWasSkipped() throws IOException {
    assertThat(InnerRun.of(BrokenBesideASkip.class)).containsExactly(PASSED, SKIPPED, FAILED);
  }

  /** Skips as {@link Needs} does, but with CI=true too. */
  private static String missing() {
    return Assumptions.abort("the program is not installed");
  }

  private static void close(String server) {
    assertThat(server.length()).isPositive();
  }

  abstract static class OneTest {
    @Test
    void passes() {}
  }

  static class SkipInBeforeAll extends OneTest {
    private static String server;

    @BeforeAll
    static void start() {
      server = missing();
    }

    @AfterAll
    static void stop() {
      assertThat(server).isNotNull();
    }
  }

  static class SkipInBeforeEach extends OneTest {
    private String server;

    @BeforeEach
    void start() {
      server = missing();
    }

    @AfterEach
    void stop() {
      close(server);
    }
  }

  static class SkipInStaticInitialiser extends OneTest {
    static final String SERVER = missing();
    @TempDir static Path folder;
  }

  static class SkipInFuture extends OneTest {
    @BeforeAll
    static void start() {
      close(CompletableFuture.supplyAsync(CleanSkipsIT::missing).join());
    }
  }

  static class SkipInMethodSource {
    static Stream<String> servers() {
      return Stream.of(missing());
    }

    @ParameterizedTest
    @MethodSource("servers")
    void uses(String server) {
      close(server);
    }
  }

  static class SkipInTest {
    private static String server;

    @Test
    void starts() {
      server = missing();
    }

    @AfterAll
    static void stop() {
      close(server);
    }
  }

  static class Fixture {
    static final String SERVER = missing();
  }

  static class FixtureInField extends OneTest {
    final String server = Fixture.SERVER;
  }

  static class FixtureInStaticField extends OneTest {
    static final String SERVER = Fixture.SERVER;
  }

  static class FixtureInTests {
    @Test
    void uses() {
      close(Fixture.SERVER);
    }

    @TestFactory
    DynamicTest usesLater() {
      return DynamicTest.dynamicTest("later", this::uses);
    }
  }

  static class BrokenAfterAll extends OneTest {
    @AfterAll
    static void stop() {
      close(null);
    }
  }

  static class BrokenAfterEach extends OneTest {
    @AfterEach
    void stop() {
      close(null);
    }
  }

  static class BrokenInitialiser extends OneTest {
    static final int PORT = Integer.parseInt("no number");
  }

  static class BrokenBesideASkip extends OneTest {
    @Test
    void isSkipped() {
      close(missing());
    }

    @AfterAll
    static void stop() {
      close("");
    }
  }
}
