package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.bearer;
import static dev.countersign.it.acp.Calls.userPath;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Testbed;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A body is read only after its sender is checked, however it is framed. */
class RequestBodiesIT {
  private static final String BODY = "{\"groups\": [\"a\"]}";
  private static final String LENGTH = "Content-Length: " + BODY.length();
  private static final String EXPECT = "Expect: 100-continue";
  private static final String CHUNKED = "Transfer-Encoding: chunked";

  private final Acp acp = Acp.shared();
  private final String admin = bearer(acp.admin());
  private final String path = userPath(Testbed.unique("user"));
  private final RawHttp raw = acp.raw();

  @AfterEach
  void hangUp() {
    raw.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"application/x-www-form-urlencoded", "multipart/form-data", "text/plain", ";;/"})
  void theContentTypeDoesNotMatter(String type) {
    assertStored(raw.head("PUT " + path, admin, LENGTH, "Content-Type: " + type).send(BODY));
  }

  @Test
  void aBodyMayComeAByteAtATime() {
    raw.head("PUT " + path, admin, CHUNKED);
    BODY.chars().forEach(c -> raw.send(chunk(Character.toString(c))));
    assertStored(raw.send(chunk("")));
  }

  @Test
  void anAdmittedCallerIsToldToContinue() {
    assertThat(raw.head("PUT " + path, admin, LENGTH, EXPECT).read().status()).isEqualTo(100);
    assertStored(raw.send(BODY));
  }

  @Test
  void aStrangerIsRefusedBeforeItsBodyIsAskedFor() {
    assertThat(raw.head("PUT " + path, LENGTH, EXPECT).read().status()).isEqualTo(401);
  }

  @Test
  void anAnnouncedExcessIsRefusedBeforeItIsAskedFor() {
    raw.head("PUT " + path, admin, "Content-Length: 9000000000", EXPECT);
    assertThat(raw.read().status()).isEqualTo(413);
  }

  @Test
  void aChunkedBodyIsCountedAsItComes() {
    raw.head("PUT " + path, admin, CHUNKED).send(chunk(" ".repeat(65_537)));
    assertThat(raw.read().status()).isEqualTo(413);
    assertStored(raw.send(chunk("")).head("PUT " + path, admin, LENGTH).send(BODY));
  }

  @Test
  void aConnectionOutlivesARefusedBody() {
    raw.head("PUT " + path, "Content-Length: 500000").send(" ".repeat(500_000));
    assertThat(raw.read().status()).isEqualTo(401);
    assertStored(raw.head("PUT " + path, admin, LENGTH).send(BODY));
  }

  @Test
  void aBodyThatIsCutShortStoresNothing() {
    try (RawHttp dying = acp.raw()) {
      dying.head("PUT " + path, admin, CHUNKED, EXPECT).read();
      dying.send(chunk("{}"));
    }
    assertStored(raw.head("PUT " + path, admin, LENGTH).send(BODY));
  }

  /** 201 also shows that no earlier request made the user. */
  private static void assertStored(RawHttp connection) {
    RawHttp.Answer answer = connection.read();
    assertThat(answer.status()).as(answer.body()).isEqualTo(201);
    assertThat(answer.body()).contains("\"groups\":[\"a\"]");
  }

  private static String chunk(String text) {
    return Integer.toHexString(text.length()) + "\r\n" + text + "\r\n";
  }
}
