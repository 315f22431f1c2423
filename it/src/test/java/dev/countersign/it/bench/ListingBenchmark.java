package dev.countersign.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.protocol.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * One page from a container of 1,000,000 objects against one from 10,000. The rows are made by SQL
 * and have no files, which a listing never opens.
 */
@FullSuite
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class ListingBenchmark {
  private static final int SMALL = 10_000;
  private static final int LARGE = 1_000_000;
  private static final int WARM_UP = 100;
  private static final int SAMPLES = 101;

  /** Half of the objects lie five to a folder, and half in ten folders. */
  private static final String SEED =
      """
      insert into objects (container_id, name, blob, size, crc32c, etag, modified, content_type, headers)
      select (select id from containers where name = ?),
        case when n % 2 = 0 then 'many/' || to_char(n / 10, 'FM0000000') else 'few/' || n / 2 % 10 end
          || '/' || to_char(n, 'FM0000000'),
        gen_random_uuid(), 1024, 0, md5(n::text), now(), 'text/plain', '{}'
      from generate_series(0, ? - 1) n""";

  /** In the query, MIDDLE stands for a name from the middle of the container. */
  private record Page(String title, String query, int entries) {}

  private static final List<Page> PAGES =
      List.of(
          new Page("first page", "", 1000),
          new Page("marker in the middle", "&marker=MIDDLE", 1000),
          new Page("reversed", "&reverse=true", 1000),
          new Page("reversed, marker in the middle", "&reverse=true&marker=MIDDLE", 1000),
          new Page("delimiter, many small folders", "&delimiter=/&prefix=many/", 1000),
          new Page("the same, reversed", "&delimiter=/&prefix=many/&reverse=true", 1000),
          new Page("delimiter, 10 large folders", "&delimiter=/&prefix=few/", 10),
          new Page("the same, reversed", "&delimiter=/&prefix=few/&reverse=true", 10));

  private final Table table =
      new Table(
          "listing", "Page", "Statistics", "10,000 objects, ms", "1,000,000 objects, ms", "Ratio");

  @Test
  void pagesOfASmallAndALargeContainer() {
    try (Cp cp = Bench.cp().start()) {
      Account account = cp.newAccount();
      cp.database().run("alter table objects set (autovacuum_enabled = false)");
      for (int size : List.of(SMALL, LARGE)) {
        account.container("c" + size);
        cp.database().run(SEED, "c" + size, size);
      }
      try (Owner owner = new Owner(account)) {
        assertThat(owner.totals("/c" + LARGE)).containsExactly((long) LARGE, 1024L * LARGE);
        PAGES.forEach(page -> compare(owner, page, "none"));
        cp.database().run("analyze objects");
        PAGES.forEach(page -> compare(owner, page, "fresh"));
      } finally {
        cp.database().run("truncate objects");
      }
    }
  }

  /** The two containers take turns, so that noise falls on both alike. */
  private void compare(Owner owner, Page page, String statistics) {
    List<Double> small = new ArrayList<>();
    List<Double> large = new ArrayList<>();
    for (int i = 0; i < WARM_UP + SAMPLES; i++) {
      small.add(millis(owner, page, SMALL));
      large.add(millis(owner, page, LARGE));
    }
    double inSmall = Bench.median(small.subList(WARM_UP, small.size()));
    double inLarge = Bench.median(large.subList(WARM_UP, large.size()));
    table.row(page.title(), statistics, inSmall, inLarge, inLarge / inSmall);
  }

  private static double millis(Owner owner, Page page, int size) {
    String middle = "many/%07d".formatted(size / 20);
    String path = "/c" + size + "?format=json&limit=1000" + page.query().replace("MIDDLE", middle);
    AtomicReference<String> body = new AtomicReference<>();
    double seconds = Bench.seconds(() -> body.set(owner.read(path)));
    assertThat(Json.parse(body.get()).size()).as(path).isEqualTo(page.entries());
    return seconds * 1000;
  }
}
