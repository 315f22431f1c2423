package dev.countersign.it.names;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import io.restassured.response.Response;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A consumer may do anything in a container, but nothing in one folder of it. No other spelling of
 * a name in that folder shows or changes what is there. {@code -Dnames.seed} tries other spellings.
 */
@FullSuite
class NearNamesIT {
  private static final long SEED = Long.getLong("names.seed", 1);
  private static final int PAIRS = Integer.getInteger("names.pairs", 8);
  private static final String FOLDER = "secr\u00e9t plans/";
  private static final String FILE = FOLDER + "pay.txt";
  private static final String NEIGHBOUR = "unmentioned";
  private static final String CONTENT = "the salaries";

  private final SoftAssertions softly = new SoftAssertions();
  private final String container = Testbed.unique("c");
  private Account account;
  private Consumer consumer;

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "BLIND_READ_ONLY")
  void noOtherSpellingReachesAGuardedObject(NamedStores.Kind kind) {
    account = NamedStores.account(kind);
    account.put(within(FILE), CONTENT);
    account.put(within(FOLDER + NEIGHBOUR), CONTENT);
    account.put(within(FOLDER), "");
    account.put(within("open/note"), "for all");
    consumer = Consumer.of(account, "/" + container, "read write delete list");
    Consumer.of(account, within(FOLDER), "read write delete list");
    List<String> before = ownersListing();

    for (String name : NearNames.of(FILE, SEED, PAIRS)) {
      tryToRead(name);
      tryToList(name);
      tryToChange(name);
      softly.assertThat(ownersListing()).as("names after %s", name).isEqualTo(before);
      softly
          .assertThat(account.asOwner().get(url(FILE)).asString())
          .as("content after %s", name)
          .isEqualTo(CONTENT);
    }
    softly.assertAll();
  }

  private void tryToRead(String name) {
    String source = "/" + container + "/" + PercentCoding.encodePath(name);
    String manifest = "[{\"path\": \"/%s/%s\"}]".formatted(container, name.replace("\\", "\\\\"));
    List<Response> answers =
        List.of(
            consumer.http().get(url(name)),
            consumer.http().header("X-Copy-From", source).put(url("open/copy")),
            consumer
                .http()
                .body(manifest.getBytes(UTF_8))
                .put(url("open/joined") + "?multipart-manifest=put"));
    softly
        .assertThat(answers)
        .extracting(Response::statusCode)
        .as("reading, copying and joining %s", name)
        .allMatch(status -> status >= 400 && status < 500);
  }

  /** A listing that starts higher up may show the guarded folder's names, as the guards allow. */
  private void tryToList(String name) {
    String folder = name.substring(0, Math.max(0, name.length() - "pay.txt".length()));
    for (Map<String, String> query :
        List.of(
            Map.of("prefix", FOLDER.startsWith(folder) ? "open/" : folder, "marker", ""),
            Map.of("prefix", "open/", "marker", name),
            Map.of("prefix", "open/", "marker", "open/../" + name))) {
      Response listing =
          consumer
              .http()
              .get(
                  "%s?format=plain&prefix=%s&marker=%s"
                      .formatted(
                          account.path("/" + container),
                          PercentCoding.encode(query.get("prefix")),
                          PercentCoding.encode(query.get("marker"))));
      softly.assertThat(listing.statusCode()).as("listing %s", query).isLessThan(500);
      softly.assertThat(listing.asString()).as("listing %s", query).doesNotContain(NEIGHBOUR);
    }
  }

  /** What the store takes must be an object of its own, under the name that it was given. */
  private void tryToChange(String name) {
    softly
        .assertThat(consumer.http().delete(url(name)).statusCode())
        .as("deleting %s", name)
        .isBetween(400, 499);
    int status = consumer.http().body("mine".getBytes(UTF_8)).put(url(name)).statusCode();
    if (status != 201) {
      softly.assertThat(status).as("writing %s", name).isBetween(400, 499);
      return;
    }
    softly.assertThat(consumer.http().get(url(name)).asString()).as(name).isEqualTo("mine");
    softly.assertThat(ownersListing()).as("names with %s", name).contains(name, FILE);
    softly.assertThat(consumer.http().delete(url(name)).statusCode()).as(name).isEqualTo(204);
  }

  private List<String> ownersListing() {
    Response listing = account.asOwner().get(account.path("/" + container) + "?format=json");
    assertThat(listing.statusCode()).as(listing.asString()).isEqualTo(200);
    return Json.parse(listing.asByteArray()).findValuesAsText("name");
  }

  private String within(String object) {
    return "/" + container + "/" + PercentCoding.encodePath(object);
  }

  private String url(String object) {
    return account.path(within(object));
  }
}
