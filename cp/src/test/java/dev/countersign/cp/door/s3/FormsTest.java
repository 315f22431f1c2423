package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.countersign.cp.door.s3.forms.Form;
import dev.countersign.cp.name.Name;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A form's signature, headers and answer. botocore 1.43 signed the two policies. */
class FormsTest {
  private static final String POLICY =
      "eyJleHBpcmF0aW9uIjogIjIwMjYtMTItMjVUMDI6MjU6MjBaIiwgImNvbmRpdGlvbnMiOiBbeyJidWNrZXQiOiAiZG9jcyJ9LCBbInN0YXJ0cy13aXRoIiwgIiRrZXkiLCAidXAvIl";
  private static final Form V2 =
      new Form(
          Map.of(
              "awsaccesskeyid",
              "KEY",
              "policy",
              POLICY + "1dfQ==",
              "signature",
              "OEVQ4CZEKol1WVwsEgwF3VSJA0g="));
  private static final Form V4 =
      new Form(
          Map.of(
              "x-amz-algorithm", "AWS4-HMAC-SHA256",
              "x-amz-credential", "KEY/20261225/us-east-1/s3/aws4_request",
              "x-amz-date", "20261225T012520Z",
              "policy",
                  POLICY
                      + "0sIHsieC1hbXotYWxnb3JpdGhtIjogIkFXUzQtSE1BQy1TSEEyNTYifSwgeyJ4LWFtei1jcmVkZW50aWFsIjogIktFWS8yMDI2MTIyNS91cy1lYXN0LTEvczMvYXdzNF9yZXF1ZXN0In0sIHsieC1hbXotZGF0ZSI6ICIyMDI2MTIyNVQwMTI1MjBaIn1dfQ==",
              "x-amz-signature",
                  "cd0e570c3cc8403de3bef22c310e10a0e508a62ea90c30e5f26f7dbada8e0de4"));

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void aPolicyHoldsOnlyWithItsSecret(boolean isV4) {
    FormSignature claim = FormSignature.read(isV4 ? V4 : V2);

    assertThat(claim.accessKeyId()).isEqualTo("KEY");
    assertThatCode(() -> claim.verify("secret")).doesNotThrowAnyException();
    assertThat(code(() -> claim.verify("other"))).isEqualTo("SignatureDoesNotMatch");
  }

  @Test
  void aFormNeedsASignedPolicy() {
    assertThat(code(() -> FormSignature.read(new Form(Map.of("key", "k")))))
        .isEqualTo("AccessDenied");
    assertThat(
            code(
                () -> FormSignature.read(new Form(Map.of("awsaccesskeyid", "KEY", "policy", "x")))))
        .isEqualTo("InvalidArgument");
  }

  @Test
  void fieldsBecomeTheHeadersOfAPut() {
    String tags =
        "<Tagging><TagSet><Tag><Key>a b</Key><Value>&amp;</Value></Tag></TagSet></Tagging>";
    Form form =
        new Form(
            Map.of(
                "key",
                "k",
                "acl",
                "private",
                "content-type",
                "a/b",
                "x-amz-meta-x",
                "y",
                "tagging",
                tags));

    assertThat(FormHeaders.of(form).entries().stream().map(it -> entry(it.getKey(), it.getValue())))
        .containsExactlyInAnyOrder(
            entry("x-amz-acl", "private"),
            entry("content-type", "a/b"),
            entry("x-amz-meta-x", "y"),
            entry("x-amz-tagging", "a%20b=%26"));
    assertThat(code(() -> FormHeaders.of(new Form(Map.of("x-amz-meta-x", "a\r\nb: c")))))
        .isEqualTo("InvalidArgument");
  }

  @ParameterizedTest
  @CsvSource({
    "https://app.example/done, https://app.example/done?bucket=b&key=k%20%26&etag=%22e%22",
    "http://app.example/é?x=1#top, http://app.example/%C3%A9?x=1&bucket=b&key=k%20%26&etag=%22e%22#top",
    "javascript://app.example/x,",
    "/files/,",
    "not a URL,"
  })
  void aRedirectLeadsOnlyToAWebAddress(String asked, String expected) {
    Form form = new Form(Map.of("success_action_redirect", asked));

    assertThat(FormAnswers.redirect(form, Name.parse("a/b/k &"), "\"e\"").orElse(null))
        .isEqualTo(expected);
  }
}
