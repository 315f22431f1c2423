package dev.countersign.it.bench;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.durability.Owner;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Large objects under a heap of 256 MiB. A CP that runs out of memory exits, which fails this. */
@FullSuite
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class TransferBenchmark {
  private static final double SLOW_MIB_PER_SECOND = 128;
  private static final int CROWD = 96;

  private final Payload large = new Payload(Integer.getInteger("bench.mib", 5 * 1024));
  private final Payload small = new Payload(8);
  private final Table table =
      new Table("transfer", "Transfer", "Over", "Seconds", "MiB/s", "Peak RSS so far, MiB");

  @Test
  void inAndOut() {
    try (Cp cp = Bench.cp().start()) {
      Account account = warmedUp(cp);
      roundTrip(account, large, 1, Payload.UNPACED);
      roundTrip(account, large, 1, SLOW_MIB_PER_SECOND);
      roundTrip(account, small, CROWD, Payload.UNPACED);
    }
    try (Cp cp = Bench.cp().plainHttp().start()) {
      Account account = warmedUp(cp);
      roundTrip(account, large, 1, Payload.UNPACED);
      roundTrip(account, small, CROWD, Payload.UNPACED);
    }
  }

  private Account warmedUp(Cp cp) {
    Account account = cp.newAccount();
    account.container("c");
    for (int i = 0; i < 40; i++) {
      small.upload(account, "/c/0", Payload.UNPACED);
      small.download(account, "/c/0", Payload.UNPACED);
    }
    return account;
  }

  private void roundTrip(Account account, Payload payload, int clients, double pace) {
    String what =
        (clients > 1 ? clients + " at once, " : "")
            + payload.mib()
            + " MiB"
            + (Double.isFinite(pace) ? ", slow client" : "");
    try {
      measure(
          account.cp(),
          "PUT, " + what,
          payload,
          clients,
          i -> payload.upload(account, "/c/" + i, pace));
      measure(
          account.cp(),
          "GET, " + what,
          payload,
          clients,
          i -> payload.download(account, "/c/" + i, pace));
    } finally {
      try (Owner owner = new Owner(account)) {
        IntStream.range(0, clients).forEach(i -> owner.send("DELETE", "/c/" + i));
      }
    }
  }

  private void measure(Cp cp, String what, Payload payload, int clients, IntConsumer client) {
    double seconds = Bench.seconds(() -> Crowd.start(clients, client).join());
    String over = cp.url().startsWith("https") ? "TLS" : "HTTP";
    table.row(what, over, seconds, clients * payload.mib() / seconds, Bench.peakRssMib(cp));
  }
}
