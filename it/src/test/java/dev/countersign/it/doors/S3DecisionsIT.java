package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each of S3's subresources is open to a consumer who has one operation, and to none without it.
 */
class S3DecisionsIT {
  private static final List<String> OPERATIONS =
      List.of("read", "list", "write", "delete", "manage");

  private static Cp cp;
  private static S3Door door;

  /** One token may do only an operation in one bucket, and all but that operation in another. */
  @BeforeAll
  static void guard() {
    cp = Cp.shared();
    Account account = cp.newAccount();
    Consumer consumer = Consumer.of(account, "/any", "read");
    for (String operation : OPERATIONS) {
      String others =
          OPERATIONS.stream()
              .filter(each -> !each.equals(operation))
              .collect(Collectors.joining(" "));
      account.put("/only-" + operation + "/o", "content");
      account.put("/without-" + operation + "/o", "content");
      consumer.also("/only-" + operation, operation).also("/without-" + operation, others);
    }
    door = S3Door.of(account, consumer.token());
  }

  @ParameterizedTest
  @CsvSource({
    "list, GET, acl location policy encryption logging inventory versioning versions object-lock"
        + " tagging uploads",
    "manage, GET, cors lifecycle notification",
    "manage, PUT, acl policy encryption versioning object-lock cors tagging lifecycle notification",
    "manage, DELETE, policy encryption cors tagging lifecycle"
  })
  void onABucket(String needed, String method, String subresources) {
    check(needed, method, "", subresources);
  }

  @ParameterizedTest
  @CsvSource({
    "read, GET, acl tagging attributes retention legal-hold partNumber=1 versionId=null",
    "write, PUT, acl tagging",
    "write, DELETE, tagging",
    "write, POST, uploads"
  })
  void onAnObject(String needed, String method, String subresources) {
    check(needed, method, "/o", subresources);
  }

  /** A caller who is let in may still be told that the empty body is bad, or the setting absent. */
  private static void check(String needed, String method, String key, String subresources) {
    assertThat(subresources.split(" ", -1))
        .allSatisfy(
            subresource -> {
              String rest = needed + key + "?" + subresource;
              assertThat(status(method, "/without-" + rest)).as("without").isEqualTo(403);
              assertThat(status(method, "/only-" + rest))
                  .as("with")
                  .isIn(200, 204, 206, 400, 404, 501);
            });
  }

  private static int status(String method, String target) {
    return Signed.of(cp, door, method, target, Map.of(), "").send().status();
  }
}
