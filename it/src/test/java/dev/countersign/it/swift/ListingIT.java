package dev.countersign.it.swift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;

import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.PercentCoding;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListingIT extends SwiftTest {
  @Test
  void namesComeInUtf8ByteOrderAlsoOneAtATime() {
    List<String> ordered = List.of("obj+", "obj/", "obj1", "\uE000", "\uD800\uDC00");
    ordered.forEach(name -> account.put("/c/" + PercentCoding.encode(name), ""));

    assertThat(pages("limit=1")).map(page -> page.get(0)).isEqualTo(ordered);
    assertThat(pages("limit=1&delimiter=/")).map(page -> page.get(0)).isEqualTo(ordered);
    assertThat(names("prefix=%EE%80%80&end_marker=%F0%90%80%80")).containsExactly("\uE000");
  }

  @FullSuite
  @Test
  void onlyTheLastPageIsShortAndTotalsAreExact() {
    try (RawHttp raw = cp.raw()) {
      for (int i = 0; i < 2500; i++) {
        assertThat(
                raw.head("PUT " + container + "/" + i, sessionHeader(), "Content-Length: 2")
                    .send("ab")
                    .read()
                    .status())
            .isEqualTo(201);
      }
    }

    assertThat(pages("limit=1000")).map(List::size).containsExactly(1000, 1000, 500);
    owner()
        .head(container)
        .then()
        .header("X-Container-Object-Count", "2500")
        .header("X-Container-Bytes-Used", "5000");
  }

  @Test
  void parametersSelectAsTheyDoInSwift() {
    List.of("a", "d/", "d/e/", "d/e/f", "d/g/h", "d/x")
        .forEach(name -> account.put("/c/" + name, ""));

    assertThat(names("delimiter=/")).containsExactly("a", "d/");
    assertThat(names("delimiter=/&marker=d/")).isEmpty();
    assertThat(names("delimiter=/&prefix=d/")).containsExactly("d/", "d/e/", "d/g/", "d/x");
    assertThat(names("delimiter=/&prefix=d/&reverse=on"))
        .containsExactly("d/x", "d/g/", "d/e/", "d/");
    assertThat(names("delimiter=/e")).containsExactly("a", "d/", "d/e", "d/g/h", "d/x");
    assertThat(names("marker=d/&end_marker=d/g")).containsExactly("d/e/", "d/e/f");
    assertThat(names("marker=d/g&end_marker=d/&reverse=true")).containsExactly("d/e/f", "d/e/");
    assertThat(names("path=")).containsExactly("a", "d/");
    assertThat(names("path=d")).containsExactly("d/e/", "d/x");
    assertThat(names("path=d/&reverse=1")).containsExactly("d/x", "d/e/");
  }

  @Test
  void totalsFollowOverwritesMovesAndDeletes() {
    account.put("/c/a", "12345");
    account.put("/c/a", "123");
    account.put("/c/b", "1");
    account.put("/c/gone", "1234567");
    account.put("/d/x", "12");
    owner().delete(path("/c/gone"));
    owner().header("Destination", "/d/x").request("MOVE", path("/c/b")).then().statusCode(201);

    owner()
        .get(path("?format=json"))
        .then()
        .header("X-Account-Container-Count", "2")
        .header("X-Account-Object-Count", "2")
        .header("X-Account-Bytes-Used", "4")
        .body("name", contains("c", "d"))
        .body("count", contains(1, 1))
        .body("bytes", contains(3, 1));
  }

  @ParameterizedTest
  @CsvSource({
    "prefix=%FF,400",
    "prefix=%00,400",
    "marker=a%00,204",
    "limit=10001,412",
    "limit=10000,204",
    "format=json,200"
  })
  void parametersAreChecked(String query, int status) {
    owner().get(container + "?" + query).then().statusCode(status);
  }

  private List<List<String>> pages(String query) {
    List<List<String>> pages = new ArrayList<>();
    for (List<String> page = names(query); !page.isEmpty(); ) {
      pages.add(page);
      page = names(query + "&marker=" + PercentCoding.encode(page.get(page.size() - 1)));
    }
    return pages;
  }
}
