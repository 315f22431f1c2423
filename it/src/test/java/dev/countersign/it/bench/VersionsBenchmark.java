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
 * One page from three versioned containers with the same 10,000 objects. One has nothing else, one
 * has 100,000 versions of a key, and one has 1,000,000 delete markers between its objects. The rows
 * are made by SQL and have no files. {@code -Dversions.shrink=100} makes a quick trial.
 */
@FullSuite
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class VersionsBenchmark {
  private static final int SHRINK = Integer.getInteger("versions.shrink", 1);
  private static final int VERSIONS = 100_000 / SHRINK;
  private static final int MARKERS = 1_000_000 / SHRINK;
  private static final int WARM_UP = 100 / SHRINK;
  private static final int SAMPLES = 100 / SHRINK + 1;
  private static final int ENTRIES = 1000;
  private static final List<String> CONTAINERS = List.of("plain", "deep", "marked");

  /** Names lie in 1,000 folders, and every hundredth name has an object. */
  private static final String NAME =
      "to_char(n / 1000, 'FM0000') || '/' || to_char(n, 'FM0000000')";

  private static final String DEEP_KEY = "0000/0000500";

  private static final String SEED_OBJECTS =
      """
      insert into objects (container_id, name, blob, size, crc32c, etag, modified, content_type, headers,
                           version_id, serial)
      select id, %s, gen_random_uuid(), 1024, 0, md5(n::text), now(), 'text/plain', '{}', new_version_id(?), ?
      from containers, generate_series(0, 999999, 100) n"""
          .formatted(NAME);

  private static final String SEED_VERSIONS =
      """
      insert into object_versions (container_id, name, blob, size, crc32c, etag, modified, content_type,
                                   headers, tags, legal_hold, version_id, serial)
      select id, ?, gen_random_uuid(), 1024, 0, md5(n::text), now(), 'text/plain', '{}', '{}', false,
        new_version_id(n), n
      from containers, generate_series(1, ? - 1) n where name = 'deep'""";

  private static final String SEED_MARKERS =
      """
      insert into object_versions (container_id, name, modified, version_id, serial)
      select id, %s || '.gone', now(), new_version_id(1), 1
      from containers, generate_series(0, ? - 1) n where name = 'marked'"""
          .formatted(NAME);

  private record Page(String title, String query) {}

  private static final List<Page> PAGES =
      List.of(
          new Page("objects", ""),
          new Page("objects, delimiter", "&delimiter=/"),
          new Page("versions", "&versions"),
          new Page("versions, after the key", "&versions&marker=" + DEEP_KEY),
          new Page(
              "versions, from the middle of the key's",
              "&versions&marker=%s&version_marker=%016x%016x".formatted(DEEP_KEY, VERSIONS / 2, 0)),
          new Page("versions, delimiter", "&versions&delimiter=/"));

  private final Table table =
      new Table(
          "versions",
          "Page",
          "Statistics",
          "Plain, ms",
          "100,000 versions, ms",
          "Ratio",
          "1,000,000 markers, ms",
          "Ratio");

  @Test
  void pagesBesideManyVersionsAndMarkers() {
    try (Cp cp = Bench.cp().start()) {
      Account account = cp.newAccount();
      try (Owner owner = new Owner(account)) {
        seed(cp, owner);
        PAGES.forEach(page -> compare(owner, page, "none"));
        cp.database().run("analyze objects, object_versions");
        PAGES.forEach(page -> compare(owner, page, "fresh"));
      } finally {
        cp.database().run("truncate objects, object_versions");
      }
    }
  }

  private static void seed(Cp cp, Owner owner) {
    for (String container : CONTAINERS) {
      assertThat(owner.send("PUT", "/" + container, "X-Versions-Enabled: true").status())
          .isEqualTo(201);
    }
    cp.database().run("alter table objects set (autovacuum_enabled = false)");
    cp.database().run("alter table object_versions set (autovacuum_enabled = false)");
    cp.database().run(SEED_OBJECTS, VERSIONS, VERSIONS);
    cp.database().run(SEED_VERSIONS, DEEP_KEY, VERSIONS);
    cp.database().run(SEED_MARKERS, MARKERS);
    assertThat(cp.database().count("object_versions")).isEqualTo(VERSIONS - 1 + MARKERS);
  }

  /** The containers take turns, so that noise falls on all alike. */
  private void compare(Owner owner, Page page, String statistics) {
    List<Double> plain = new ArrayList<>();
    List<Double> deep = new ArrayList<>();
    List<Double> marked = new ArrayList<>();
    for (int i = 0; i < WARM_UP + SAMPLES; i++) {
      plain.add(millis(owner, "plain", page));
      deep.add(millis(owner, "deep", page));
      marked.add(millis(owner, "marked", page));
    }
    double base = warm(plain);
    table.row(
        page.title(),
        statistics,
        base,
        warm(deep),
        warm(deep) / base,
        warm(marked),
        warm(marked) / base);
  }

  private static double warm(List<Double> samples) {
    return Bench.median(samples.subList(WARM_UP, samples.size()));
  }

  private static double millis(Owner owner, String container, Page page) {
    String path = "/" + container + "?format=json&limit=" + ENTRIES + page.query();
    AtomicReference<String> body = new AtomicReference<>();
    double seconds = Bench.seconds(() -> body.set(owner.read(path)));
    assertThat(Json.parse(body.get()).size()).as(path).isEqualTo(ENTRIES);
    return seconds * 1000;
  }
}
