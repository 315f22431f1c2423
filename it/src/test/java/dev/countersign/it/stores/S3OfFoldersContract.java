package dev.countersign.it.stores;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Stores;
import dev.countersign.protocol.PercentCoding;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;

/** What holds for the S3 stores that keep their keys in a tree of folders. */
abstract class S3OfFoldersContract extends StoreContract {
  private static final Map<Backend, Account> ACCOUNTS = new HashMap<>();

  final S3Client direct = S3Peer.of(backend());

  abstract Backend backend();

  @Override
  Stores.Kind kind() {
    return Stores.Kind.S3;
  }

  @Override
  Account account() {
    return ACCOUNTS.computeIfAbsent(
        backend(), store -> Cp.create().with(store.settings("A", "s3")).start().newAccount("s3"));
  }

  @AfterAll
  static void stopCp() {
    ACCOUNTS.values().forEach(own -> own.cp().close());
    ACCOUNTS.clear();
  }

  @Override
  boolean takesAnyName() {
    return false;
  }

  @AfterEach
  void closeClient() {
    direct.close();
  }

  @ParameterizedTest
  @CsvSource({"f,f/g", "f/g,f", "f,f/g/h", "d/f/g/h,d/f", "f/,f", "f,f/"})
  void anObjectAndAFolderOfOneNameAreRefusedUntilTheFirstHasGone(String first, String second) {
    put(first, first.endsWith("/") ? "" : "first");
    put("source", "");

    owner().put(url(second)).then().statusCode(409);
    for (String method : List.of("COPY", "MOVE")) {
      owner()
          .header("Destination", within + "/" + second)
          .request(method, url("source"))
          .then()
          .statusCode(409);
    }
    assertThat(names("")).containsExactly(first, "source");

    owner().delete(url(first)).then().statusCode(204);
    put(second, "");
    assertThat(names("")).containsExactly(second, "source");
  }

  @ParameterizedTest
  @ValueSource(ints = {100_000, 17_000_000})
  void anUploadIsRefusedIfItsNameBecameAFolderMeanwhile(int size) {
    String content = Texts.of("slow", size);
    try (Owner raw = new Owner(account)) {
      RawHttp slow =
          raw.begin("PUT", within + "/f", "Content-Length: " + size).send(content.substring(1));
      put("f/g", "quick");
      assertThat(slow.send("x").read().status()).isEqualTo(409);
    }
    assertThat(names("")).containsExactly("f/g");
    assertThat(direct.listMultipartUploads(request -> request.bucket(name).prefix("f")).uploads())
        .isEmpty();
  }

  @Test
  void whateverIsAcceptedInARaceIsListed() {
    Set<String> accepted = ConcurrentHashMap.newKeySet();
    for (int round = 0; round < 10; round++) {
      List<String> rivals = List.of("r" + round, "r" + round + "/g");
      Crowd.start(
              2,
              client -> {
                if (owner().body("x").put(url(rivals.get(client))).statusCode() == 201) {
                  accepted.add(rivals.get(client));
                }
              })
          .join();
    }
    assertThat(names("")).hasSize(10).containsExactlyInAnyOrderElementsOf(accepted);
  }

  @Test
  void noMarkerLosesOrRepeatsAName() {
    List<String> all =
        List.of(
            "a b/c", "a-1", "a.txt", "a/1", "a/b.x", "a/b/3", "a0", "c+", "c/4", "e-", "e/", "e/x");
    all.forEach(object -> put(object, ""));

    for (String marker :
        Stream.concat(all.stream(), Stream.of("", "a", "a/b", "a/b/", "c/")).toList()) {
      List<String> rest = all.stream().filter(object -> object.compareTo(marker) > 0).toList();
      String query = "marker=" + PercentCoding.encode(marker);
      assertThat(names(query)).as(marker).isEqualTo(rest);
      assertThat(names(query + "&prefix=a/"))
          .as(marker)
          .isEqualTo(rest.stream().filter(object -> object.startsWith("a/")).toList());
      assertThat(names(query + "&delimiter=/"))
          .as(marker)
          .isEqualTo(
              rest.stream()
                  .map(object -> object.replaceFirst("/.*", "/"))
                  .filter(entry -> !entry.equals(marker))
                  .distinct()
                  .toList());
    }
  }

  @Test
  void aFolderIsNoObject() {
    put("d/o", "x");
    owner().head(url("d/")).then().statusCode(404);
    owner().delete(url("d/")).then().statusCode(404);
    owner().delete(url("d")).then().statusCode(404);
    assertThat(names("")).containsExactly("d/o");
  }

  @ParameterizedTest
  @ValueSource(strings = {".uploads/o", "d.versions/o", "folder/"})
  void anObjectIsEitherRefusedOrKeptWhole(String object) {
    Response answer = owner().header("X-Object-Meta-A", "1").body("bytes").put(url(object));
    if (answer.statusCode() == 400) {
      assertThat(answer.asString()).contains("a name cannot");
      assertThat(names("")).isEmpty();
    } else {
      assertThat(names("")).containsExactly(object);
      assertThat(text(object)).isEqualTo("bytes");
      owner().head(url(object)).then().header("X-Object-Meta-A", "1");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"POST", "COPY", "MOVE", "COPY if absent"})
  void encryptionClassAndTagsAreKept(String change) {
    direct.putObject(
        request ->
            request
                .bucket(name)
                .key("o")
                .serverSideEncryption("AES256")
                .storageClass("REDUCED_REDUNDANCY")
                .tagging("a=b&c=d"),
        RequestBody.fromString("secret"));

    String changed = change(change, "o", name);

    HeadObjectResponse head = direct.headObject(request -> request.bucket(name).key(changed));
    assertThat(head.serverSideEncryptionAsString()).isEqualTo("AES256");
    assertThat(head.storageClassAsString()).isEqualTo("REDUCED_REDUNDANCY");
    assertThat(head.metadata()).containsValue("new");
    assertThat(direct.getObjectTagging(request -> request.bucket(name).key(changed)).tagSet())
        .extracting(tag -> tag.key() + "=" + tag.value())
        .containsExactlyInAnyOrder("a=b", "c=d");
    assertThat(text(changed)).isEqualTo("secret");
  }

  /** Gives the object new metadata in this way, and returns its name then. */
  String change(String how, String object, String toContainer) {
    RequestSpecification request = owner().header("X-Object-Meta-Note", "new");
    if (how.equals("POST")) {
      request.post(url(object)).then().statusCode(202);
      return object;
    }
    // The bytes of a conditional copy pass through the CP, as do those of one above 5 GiB.
    (how.endsWith("if absent") ? request.header("If-None-Match", "*") : request)
        .header("Destination", "/" + toContainer + "/changed")
        .request(how.substring(0, 4), url(object))
        .then()
        .statusCode(201);
    return "changed";
  }
}
