package dev.countersign.cp.door.s3.cors;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.objects.cors.CorsRule;
import dev.countersign.cp.xml.Element;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CorsXmlTest {
  private static final String LEAST =
      "<AllowedOrigin>https://app.example/</AllowedOrigin><AllowedMethod>PUT</AllowedMethod>";
  private static final List<CorsRule> RULES =
      read(
          rule(
              LEAST
                  + "<ID>all</ID><AllowedOrigin> https://*.Sub.example </AllowedOrigin><AllowedOrigin>ab*ba</AllowedOrigin>"
                  + "<AllowedHeader>X-Amz-*</AllowedHeader><ExposeHeader>ETag</ExposeHeader><MaxAgeSeconds>60</MaxAgeSeconds>"));

  @ParameterizedTest
  @CsvSource({
    "https://app.example, PUT, x-amz-date, true",
    "https://a.b.sub.example, PUT, x-amz-date, true",
    "abba, PUT, x-amz-date, true",
    "aba, PUT, x-amz-date, false",
    "http://app.example, PUT, x-amz-date, false",
    "https://app.example.org, PUT, x-amz-date, false",
    "https://a.sub.example.org, PUT, x-amz-date, false",
    "https://app.example, GET, x-amz-date, false",
    "https://app.example, PUT, authorization, false"
  })
  void aRuleAllowsItsOriginsMethodsAndHeaders(
      String origin, String method, String header, boolean expected) {
    assertThat(RULES.get(0).allows(origin, method, List.of("x-amz-acl", header)))
        .isEqualTo(expected);
  }

  @Test
  void rulesAreStoredWhole() {
    assertThat(RULES.get(0).maxAgeSeconds()).contains(60);
    assertThat(CorsRule.SETTING.decode().apply(CorsRule.SETTING.encode().apply(RULES)))
        .isEqualTo(RULES);
  }

  @ParameterizedTest
  @CsvSource({
    "<AllowedMethod>PATCH</AllowedMethod>, InvalidRequest",
    "<AllowedOrigin>*.*</AllowedOrigin>, InvalidRequest",
    "<AllowedHeader>*-*</AllowedHeader>, InvalidRequest",
    "<ExposeHeader>a&#10;b: c</ExposeHeader>, InvalidRequest",
    "<MaxAgeSeconds>-1</MaxAgeSeconds>, MalformedXML",
    "<AllowedOrigins>*</AllowedOrigins>, MalformedXML"
  })
  void aBadMemberIsRefused(String member, String expected) {
    assertThat(code(() -> read(rule(LEAST + member)))).isEqualTo(expected);
  }

  @Test
  void thereAreOneToAHundredCompleteRules() {
    assertThat(read(rule(LEAST).repeat(100))).hasSize(100);
    assertThat(code(() -> read(rule(LEAST).repeat(101)))).isEqualTo("InvalidRequest");
    assertThat(code(() -> read(""))).isEqualTo("MalformedXML");
    assertThat(code(() -> read(rule("<AllowedOrigin>*</AllowedOrigin>"))))
        .isEqualTo("MalformedXML");
  }

  private static String rule(String members) {
    return "<CORSRule>" + members + "</CORSRule>";
  }

  private static List<CorsRule> read(String rules) {
    return CorsXml.read(Element.parse(("<R>" + rules + "</R>").getBytes(UTF_8)));
  }
}
