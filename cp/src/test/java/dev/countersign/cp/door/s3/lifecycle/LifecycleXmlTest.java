package dev.countersign.cp.door.s3.lifecycle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.countersign.cp.door.s3.S3Exception;
import dev.countersign.cp.objects.lifecycle.Filter;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Lifecycles;
import dev.countersign.cp.objects.lifecycle.Rule;
import dev.countersign.cp.xml.Element;
import dev.countersign.cp.xml.Xml;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LifecycleXmlTest {
  private static final String ON = "<Status>Enabled</Status>";
  private static final String DAY = "<Expiration><Days>1</Days></Expiration>";
  private static final String TAG = "<Tag><Key>k</Key><Value>v</Value></Tag>";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<Prefix>a/</Prefix><Status>Disabled</Status>" + DAY,
        "<Filter></Filter>" + ON + "<Expiration><Date>2031-01-01T00:00:00.000Z</Date></Expiration>",
        "<Filter><Prefix></Prefix></Filter>"
            + ON
            + "<Expiration><ExpiredObjectDeleteMarker>true</ExpiredObjectDeleteMarker></Expiration>"
            + "<AbortIncompleteMultipartUpload><DaysAfterInitiation>2</DaysAfterInitiation></AbortIncompleteMultipartUpload>",
        "<Filter>"
            + TAG
            + "</Filter>"
            + ON
            + "<NoncurrentVersionExpiration><NoncurrentDays>3</NoncurrentDays>"
            + "<NewerNoncurrentVersions>4</NewerNoncurrentVersions></NoncurrentVersionExpiration>",
        "<Filter><And><Prefix>p</Prefix>"
            + TAG
            + "<ObjectSizeGreaterThan>0</ObjectSizeGreaterThan>"
            + "<ObjectSizeLessThan>9000000000</ObjectSizeLessThan></And></Filter>"
            + ON
            + DAY
      })
  void aRuleComesBackFromStorageAsItWasWritten(String inside) {
    String rule = "<Rule><ID>r</ID>" + inside + "</Rule>";
    Lifecycle stored =
        Lifecycles.SETTING.decode().apply(Lifecycles.SETTING.encode().apply(read(rule)));
    assertThat(Xml.fragment(xml -> Xml.members(xml, LifecycleWriter.write(stored))))
        .isEqualTo(rule);
  }

  @Test
  void conditionsBesideAndNarrowTheFilterToo() {
    String filter =
        "<Filter><Prefix>ab</Prefix>"
            + TAG
            + "<And><Prefix>a</Prefix><ObjectSizeLessThan>5</ObjectSizeLessThan></And></Filter>";
    Rule rule = read("<Rule>" + filter + ON + DAY + "</Rule>").rules().get(0);
    assertThat(rule.filter())
        .isEqualTo(
            new Filter(
                Optional.of("ab"), Map.of("k", "v"), OptionalLong.empty(), OptionalLong.of(5)));
    assertThat(rule.id()).isNotEmpty();
  }

  @Test
  void whatCouldWidenARuleIsMalformed() {
    assertRefused(
        "MalformedXML",
        "<Filter><Prefx>a</Prefx></Filter>" + ON + DAY,
        "<Filter>logs/</Filter>" + ON + DAY,
        "<Filter><Prefix><Value>a</Value></Prefix></Filter>" + ON + DAY,
        "<Filter><And><Or/></And></Filter>" + ON + DAY,
        "<Filter/><Filter><Prefix>a</Prefix></Filter>" + ON + DAY,
        "<Prefix/><Filter><Prefix>a</Prefix></Filter>" + ON + DAY,
        TAG + ON + DAY);
  }

  @Test
  void otherMistakesGetS3sCodes() {
    assertRefused(
        "MalformedXML",
        "<Status>enabled</Status>" + DAY,
        ON + "<Expiration/>",
        ON + "<Expiration><Days>one</Days></Expiration>",
        ON + "<Expiration><Days>1</Days><Date>2031-01-01</Date></Expiration>",
        ON + "<Expiration><Date>2031-13-01</Date></Expiration>",
        ON + "<Expiration><ExpiredObjectDeleteMarker>yes</ExpiredObjectDeleteMarker></Expiration>",
        ON + "<NoncurrentVersionExpiration/>");
    assertRefused(
        "InvalidArgument",
        "<ID>" + "i".repeat(256) + "</ID>" + ON + DAY,
        "<ID>i</ID>" + ON + DAY + "</Rule><Rule><ID>i</ID>" + ON + DAY,
        "<Prefix>" + "p".repeat(1025) + "</Prefix>" + ON + DAY,
        "<Filter><Prefix>a</Prefix><And><Prefix>b</Prefix></And></Filter>" + ON + DAY,
        "<Filter><And><ObjectSizeGreaterThan>5</ObjectSizeGreaterThan><ObjectSizeLessThan>5</ObjectSizeLessThan></And></Filter>"
            + ON
            + DAY,
        ON + "<Expiration><Days>0</Days></Expiration>",
        ON + "<Expiration><Days>365001</Days></Expiration>",
        ON + "<Expiration><Date>2031-01-01T00:00:00+01:00</Date></Expiration>");
    assertRefused(
        "InvalidRequest",
        ON,
        "<Filter>"
            + TAG
            + "</Filter>"
            + ON
            + "<AbortIncompleteMultipartUpload><DaysAfterInitiation>2</DaysAfterInitiation></AbortIncompleteMultipartUpload>");
    assertRefused(
        "NotImplemented", ON + DAY + "<Transition/>", ON + "<NoncurrentVersionTransition/>");
  }

  @Test
  void thereAreFromOneToAThousandRules() {
    String rule = "<Rule>" + ON + DAY + "</Rule>";
    assertThat(read(rule.repeat(1000)).rules()).hasSize(1000);
    assertThat(code(() -> read(rule.repeat(1001)))).isEqualTo("MalformedXML");
    assertThat(code(() -> read(""))).isEqualTo("MalformedXML");
  }

  private static void assertRefused(String code, String... rules) {
    assertThat(rules)
        .allSatisfy(
            rule -> assertThat(code(() -> read("<Rule>" + rule + "</Rule>"))).isEqualTo(code));
  }

  private static String code(ThrowingCallable call) {
    return catchThrowableOfType(S3Exception.class, call).error().code();
  }

  private static Lifecycle read(String rules) {
    return LifecycleReader.read(
        Element.parse(("<Lifecycle>" + rules + "</Lifecycle>").getBytes(UTF_8)));
  }
}
