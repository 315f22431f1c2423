package dev.countersign.cp.door.s3.notifications;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.objects.events.NotificationRule;
import dev.countersign.cp.xml.Element;
import dev.countersign.cp.xml.Xml;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NotificationXmlTest {
  private static final String SUFFIX =
      "<FilterRule><Name>suffix</Name><Value>.jpg</Value></FilterRule>";

  @Test
  void rulesComeBackAsTheyWereSet() {
    List<NotificationRule> rules =
        read(topic("<Id>one</Id><Filter><S3Key>" + SUFFIX + "</S3Key></Filter>") + topic(""));

    assertThat(rules.get(0))
        .isEqualTo(
            new NotificationRule(
                "one", "Topic", "https://hook.example", List.of("s3:ObjectCreated:*"), "", ".jpg"));
    assertThat(rules.get(1).id()).isNotEmpty();
    assertThat(read(Xml.fragment(xml -> Xml.members(xml, NotificationXml.members(rules)))))
        .isEqualTo(rules);
    assertThat(read("")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "<Event>s3:ObjectRestore:*</Event>, InvalidArgument",
    "<Filter><S3Key>" + SUFFIX + SUFFIX + "</S3Key></Filter>, InvalidArgument",
    "<Filter><S3Key><FilterRule><Name>regex</Name></FilterRule></S3Key></Filter>, InvalidArgument",
    "<Filter><S3Tags/></Filter>, MalformedXML",
    "<Queue>https://hook.example</Queue>, MalformedXML"
  })
  void whatWouldBeIgnoredIsRefused(String member, String expected) {
    assertThat(code(() -> read(topic(member)))).isEqualTo(expected);
  }

  @Test
  void thereAreAtMostAHundredRulesWithIdsOfTheirOwn() {
    assertThat(read(topic("").repeat(100))).hasSize(100);
    assertThat(code(() -> read(topic("").repeat(101)))).isEqualTo("InvalidArgument");
    assertThat(code(() -> read(topic("<Id>a</Id>").repeat(2)))).isEqualTo("InvalidArgument");
    assertThat(code(() -> read("<EventBridgeConfiguration/>"))).isEqualTo("NotImplemented");
  }

  private static String topic(String more) {
    return "<TopicConfiguration><Topic>https://hook.example</Topic><Event>s3:ObjectCreated:*</Event>"
        + more
        + "</TopicConfiguration>";
  }

  private static List<NotificationRule> read(String rules) {
    return NotificationXml.read(Element.parse(("<R>" + rules + "</R>").getBytes(UTF_8)));
  }
}
