package dev.countersign.cp.store.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.sidecar.Backend.Item;
import io.smallrye.mutiny.Multi;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PageSorterTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "a/|a-b/|a.txt|a0|b/",
        "a/,a-b/|a.txt,a0|b/",
        "a-b/|a.txt|a/|a0||b/",
        "a-b/,a.txt,a/|a/,a0,b/"
      })
  void pagesInTreeOrderOrInByteOrderComeOutInByteOrder(String pages) {
    Multi<List<Item>> listed =
        Multi.createFrom().items(pages.split("\\|", -1)).map(PageSorterTest::page);

    assertThat(
            PageSorter.sort(null, listed, Set.of("a-b/", "c/"))
                .map(Item::name)
                .subscribe()
                .asStream())
        .containsExactly("a-b/", "a.txt", "a/", "a0", "b/", "c/");
  }

  private static List<Item> page(String names) {
    return Stream.of(names.split(","))
        .filter(name -> !name.isEmpty())
        .map(
            name ->
                name.endsWith("/")
                    ? Item.folder(name)
                    : new Item(name, "v", 1, Instant.EPOCH, "", Optional.empty()))
        .toList();
  }
}
