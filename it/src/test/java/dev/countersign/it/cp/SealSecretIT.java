package dev.countersign.it.cp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.protocol.Secrets;
import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;

/** Which secret opens a cookie and S3 credentials that were sealed as release 0.1.0 seals them. */
@FullSuite
class SealSecretIT {
  private static final String OPERATOR = "COUNTERSIGN_OPERATOR_SECRET";
  private static final String SEAL = "COUNTERSIGN_SEAL_SECRET";

  private static final String SAVED_SECRET = "the-operator-secret-of-release-0.1.0";

  /** Names the browser "saved", until the year 3000. */
  private static final String SAVED_COOKIE =
      "JN9e40HJsKWVp3V5MClO6xMhu6JzQWmZlPTVgLspONh-2q3glfh0XpTQrZ68LRLXFxo7t8DzxlmeZY9NsRSUvsS-U37hhqozwP1pWWg4tkDJzA";

  /** These name a token that is gone, which a CP can tell only once it has opened them. */
  private static final AwsSessionCredentials SAVED_CREDENTIALS =
      AwsSessionCredentials.create(
          "CSSAVED",
          "c0921ad39b2e7942557bcec238de27e4e62a7e45de89886e3d00071aedfd4cc3",
          "jZU6OgC44uqnM8D6bkiAqvUhMIxHMtB-RSAX5vnmMSc-At-1OB-syC4UiHR7ijl9CyqSkbYKq3eJp-7y2347jrmbN2ZHhvv3dROr");

  @Test
  void theOperatorsSecretAloneStillSeals() {
    try (Cp cp = Cp.create().with(OPERATOR, SAVED_SECRET).start()) {
      assertThat(opensSavedCookie(cp)).isTrue();
      assertThat(answerToSavedCredentials(cp)).contains("ExpiredToken");
    }
  }

  @Test
  void theOldSecretCanStayTheSealWhileTheOperatorGetsANewOne() {
    try (Cp cp = Cp.create().with(SEAL, SAVED_SECRET).start()) {
      assertThat(opensSavedCookie(cp)).isTrue();
      assertThat(answerToSavedCredentials(cp)).contains("ExpiredToken");
      assertThat(cp.statusOf("GET /admin/accounts", "", "Authorization: Bearer " + SAVED_SECRET))
          .isEqualTo(401);
    }
  }

  @Test
  void besideASealSecretTheOperatorsSealsNothing() {
    try (Cp cp = Cp.create().with(OPERATOR, SAVED_SECRET).with(SEAL, Secrets.random(32)).start()) {
      assertThat(opensSavedCookie(cp)).isFalse();
      assertThat(answerToSavedCredentials(cp)).contains("InvalidAccessKeyId");

      Account account = cp.newAccount();
      account.put("/c/o", "hello");
      S3Door owners = S3Door.ofOwner(account);
      assertThat(Signed.of(cp, owners, "GET", "/c/o", Map.of(), "").send().body())
          .isEqualTo("hello");
    }
  }

  /** A form's token is the hash of the browser's name. */
  private static boolean opensSavedCookie(Cp cp) {
    String name = cp.http().get("/").cookies().keySet().iterator().next();
    return cp.http()
        .cookie(name, SAVED_COOKIE)
        .get("/")
        .asString()
        .contains(Secrets.sha256("saved"));
  }

  private static String answerToSavedCredentials(Cp cp) {
    S3Door door = new S3Door(URI.create(cp.url() + "/s3/a"), SAVED_CREDENTIALS);
    return Signed.of(cp, door, "GET", "/c/o", Map.of(), "").send().body();
  }
}
