package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import io.restassured.specification.RequestSpecification;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A request reaches the properties of only those names that it was allowed. */
class WebDavPropertiesIT {
  private static final String VALUE = "the owner's note";

  private final Account account = Cp.shared().newAccount();
  private final String base = "/dav/" + account.name();

  @BeforeEach
  void aFolderAndItsFileHaveProperties() {
    account.put("/c/dir/file", "x");
    String update =
        "<propertyupdate xmlns='DAV:'><set><prop><note xmlns='x:'>%s</note></prop></set></propertyupdate>";
    for (String path : List.of("/c/dir/", "/c/dir/file")) {
      assertThat(send(account.asOwner().body(update.formatted(VALUE)), "PROPPATCH", path))
          .isEqualTo(207);
    }
  }

  @Test
  void propertiesFollowACopyAndAMove() {
    assertThat(send(to(account.asOwner(), "/c/copy/"), "COPY", "/c/dir/")).isEqualTo(201);
    assertThat(send(to(account.asOwner(), "/c/moved/"), "MOVE", "/c/dir/")).isEqualTo(201);
    account.put("/c/dir/file", "x");

    assertThat(List.of("/c/copy/", "/c/copy/file", "/c/moved/", "/c/moved/file"))
        .allMatch(this::hasNote);
    assertThat(List.of("/c/dir/", "/c/dir/file")).noneMatch(this::hasNote);
  }

  @Test
  void aFolderThatTheCallerMayNotOpenCannotBeCopiedEvenWithoutItsMembers() {
    Consumer outsider = Consumer.of(account, "/c", "read list write");
    Consumer.of(account, "/c/dir/", "read list");

    assertThat(send(to(outsider.http(), "/c/copy/").header("Depth", "0"), "COPY", "/c/dir"))
        .isEqualTo(401);
    assertThat(send(to(account.asOwner(), "/c/copy/").header("Depth", "0"), "COPY", "/c/dir"))
        .isEqualTo(201);
    assertThat(hasNote("/c/copy/")).isTrue();
  }

  @Test
  void markingAFolderLeavesThePropertiesOfItsMembers() {
    Consumer writer = Consumer.of(account, "/c", "write");

    assertThat(send(writer.http(), "MKCOL", "/c/dir/")).isEqualTo(201);

    assertThat(hasNote("/c/dir/file")).isTrue();
  }

  @Test
  void aFileDoesNotTakeAlongThePropertiesInAFolderOfItsName() {
    account.put("/c/dir", "a file");

    assertThat(send(to(account.asOwner(), "/c/other"), "MOVE", "/c/dir")).isEqualTo(201);
    account.put("/c/other/file", "x");

    assertThat(hasNote("/c/dir/file")).isTrue();
    assertThat(hasNote("/c/other/file")).isFalse();
  }

  private boolean hasNote(String path) {
    return account
        .asOwner()
        .header("Depth", "0")
        .request("PROPFIND", base + path)
        .then()
        .statusCode(207)
        .extract()
        .asString()
        .contains(VALUE);
  }

  private RequestSpecification to(RequestSpecification request, String destination) {
    return request.header("Destination", base + destination);
  }

  private int send(RequestSpecification request, String method, String path) {
    return request.request(method, base + path).statusCode();
  }
}
