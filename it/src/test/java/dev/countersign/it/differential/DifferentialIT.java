package dev.countersign.it.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import java.net.URI;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Sends the same requests to real Swift and to the CP. {@code -Dseeds=N} tries more sequences. */
@FullSuite
class DifferentialIT {
  private static final int STEPS = 500;

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("seeds", 3));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theCpAnswersAsSwiftDoes(long seed) {
    Endpoint swift =
        Endpoint.signIn(
            Needs.variable("PEER_SWIFT_AUTH"),
            Needs.variable("PEER_SWIFT_USER"),
            Needs.variable("PEER_SWIFT_KEY"));
    Account account = Cp.shared().newAccount();
    Endpoint cp =
        new Endpoint(URI.create(account.cp().url() + account.path("")), account.owner().session());
    Steps steps =
        new Steps(seed, "%019d-".formatted(ThreadLocalRandom.current().nextLong(Long.MAX_VALUE)));
    Set<Integer> statuses = new TreeSet<>();

    for (Step step :
        Stream.concat(steps.setUp().stream(), Stream.generate(steps::next).limit(STEPS)).toList()) {
      Observation expected = swift.ask(step);
      assertThat(Difference.rest(step, cp.ask(step)))
          .as("%s", step)
          .isEqualTo(Difference.rest(step, expected));
      statuses.add(expected.status);
    }

    assertThat(statuses).contains(200, 201, 202, 204, 206, 400, 404, 412, 416);
  }
}
