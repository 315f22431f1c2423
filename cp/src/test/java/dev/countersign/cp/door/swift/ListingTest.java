package dev.countersign.cp.door.swift;

import static dev.countersign.cp.door.DoorFixtures.MODIFIED;
import static dev.countersign.cp.door.DoorFixtures.refusal;
import static dev.countersign.cp.door.swift.SwiftFixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Totals;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListingTest {
  private static final String TIME = "2030-01-31T12:00:00.000000";
  private static final List<Entry> OBJECTS =
      List.of(
          new Entry.OfObject(
              "é\"<😀", 3, "abc", "text/plain; charset=utf-8", MODIFIED, Optional.empty()),
          new Entry.OfObject(
              "large",
              90,
              "def",
              "video/mp4",
              MODIFIED,
              Optional.of(new Attributes.Whole(5_000_000_000L, "fed"))),
          new Entry.Subdir("sub/"));
  private static final List<Entry> CONTAINERS =
      List.of(new Entry.OfContainer("c", new Totals(2, 7), MODIFIED), new Entry.Subdir("d-"));

  @Test
  void theParametersBecomeAQuery() {
    assertThat(query("GET a/c?prefix=p%2F&delimiter=-&marker=m&end_marker=z&limit=5"))
        .isEqualTo(new ListingQuery("p/", "-", "m", "z", 5, false, false));
  }

  @Test
  void aReversedListingStartsAtItsMarkerAndGoesDown() {
    assertThat(query("GET a/c?reverse=Yes&marker=z&end_marker=m"))
        .isEqualTo(new ListingQuery("", "", "m", "z", 10_000, true, false));
  }

  @ParameterizedTest
  @CsvSource({"dir, dir/", "dir//, dir/", "'', ''"})
  void aPathListsTheChildrenOfOneFolder(String path, String prefix) {
    assertThat(query("GET a/c?prefix=x&delimiter=-&path=" + path))
        .isEqualTo(new ListingQuery(prefix, "/", "", "", 10_000, false, true));
  }

  @Test
  void anAccountHasNoPaths() {
    assertThat(query("GET a?path=dir")).isEqualTo(ListingQuery.ofPrefix("", 10_000));
  }

  @ParameterizedTest
  @CsvSource({
    "GET, 0, 0",
    "GET, 10000, 10000",
    "GET, -1, 10000",
    "GET, few, 10000",
    "HEAD, 10001, 0"
  })
  void theLimitIsReadAsSwiftReadsIt(String method, String limit, int expected) {
    assertThat(query(method + " a/c?limit=" + limit).limit()).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"10001", "99999999999999999999"})
  void aGreaterLimitIsRefused(String limit) {
    assertThat(refusal(() -> query("GET a/c?limit=" + limit)))
        .isEqualTo("412 limit may be at most 10000");
  }

  @Test
  void asText() {
    assertThat(render("a/c", OBJECTS)).isEqualTo("é\"<😀\nlarge\nsub/\n");
  }

  @Test
  void asJson() {
    assertThat(render("a/c?format=json", List.of())).isEqualTo("[]");
    assertThat(render("a/c?format=json", OBJECTS))
        .isEqualTo(
            """
            [{"name":"é\\"<😀","hash":"abc","bytes":3,"content_type":"text/plain;charset=utf-8","last_modified":"TIME"},\
            {"name":"large","hash":"def","bytes":5000000000,"content_type":"video/mp4","last_modified":"TIME","slo_etag":"\\"fed\\""},\
            {"subdir":"sub/"}]""");
    assertThat(render("a?format=json", CONTAINERS))
        .isEqualTo(
            """
            [{"name":"c","count":2,"bytes":7,"last_modified":"TIME"},{"subdir":"d-"}]""");
  }

  @Test
  void asXml() {
    assertThat(render("a/c?format=xml", OBJECTS))
        .isEqualTo(
            """
            <?xml version="1.0" encoding="UTF-8"?>
            <container name="c"><object><name>é"&lt;😀</name><hash>abc</hash><bytes>3</bytes>\
            <content_type>text/plain;charset=utf-8</content_type><last_modified>TIME</last_modified></object>\
            <object><name>large</name><hash>def</hash><bytes>5000000000</bytes>\
            <content_type>video/mp4</content_type><last_modified>TIME</last_modified></object>\
            <subdir name="sub/"><name>sub/</name></subdir></container>""");
    assertThat(render("a?format=xml", CONTAINERS))
        .isEqualTo(
            """
            <?xml version="1.0" encoding="UTF-8"?>
            <account name="a"><container><name>c</name><count>2</count><bytes>7</bytes>\
            <last_modified>TIME</last_modified></container><subdir name="d-"></subdir></account>""");
  }

  private static ListingQuery query(String line) {
    return new Listing(request(line)).query();
  }

  private static String render(String target, List<Entry> entries) {
    return new Listing(request("GET " + target)).render(entries).replace(TIME, "TIME");
  }
}
