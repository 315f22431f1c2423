package dev.countersign.cp.door.s3.fixed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.xml.Element;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AclsTest {
  private static final String GRANT =
      "<Grant><Grantee><ID>a</ID></Grantee><Permission>FULL_CONTROL</Permission></Grant>";
  private static final String PRIVATE =
      "<P><Owner><ID>a</ID></Owner><AccessControlList>" + GRANT + "</AccessControlList></P>";

  @Test
  void thePrivateAclIsAccepted() {
    assertThatCode(() -> check(PRIVATE)).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @CsvSource({
    "<Owner><ID>a, <Owner><ID>b",
    "<Grantee><ID>a, <Grantee><ID>b",
    "FULL_CONTROL, READ",
    "</Grantee>, </Grantee><Grantee><ID>b</ID></Grantee>",
    "</Grant>, </Grant><Grant><Grantee><URI>AllUsers</URI></Grantee></Grant>",
    GRANT + ", ''"
  })
  void anyOtherPointsToGuards(String part, String replacement) {
    assertThatThrownBy(() -> check(PRIVATE.replace(part, replacement)))
        .hasMessageContaining("set a guard");
  }

  private static void check(String xml) {
    Acls.checkPrivate(Element.parse(xml.getBytes(UTF_8)), "a");
  }
}
