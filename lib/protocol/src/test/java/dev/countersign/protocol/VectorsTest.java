package dev.countersign.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class VectorsTest {
  private static final Path PUBLISHED = Path.of("../../docs/vectors");

  interface Check {
    void accept(JsonInput vector) throws VerificationException;
  }

  @TestFactory
  Stream<DynamicTest> grantsOfAnIndependentImplementationVerify() throws IOException {
    return cases(Path.of("src/test/resources/independent-grants.json"))
        .map(vector -> dynamicTest(text(vector, "alg"), () -> verifyIndependent(vector)));
  }

  @TestFactory
  Stream<DynamicTest> publishedGrants() throws IOException {
    return published(
        "grants.json",
        vector -> {
          List<VerifyingKey> trusted =
              vector.required("trusted_keys").list(1, 8, VerifyingKey::fromJwk);
          M2 verified = Grant.fromJson(vector.required("grant")).verify(trusted).m2();
          assertThat(verified.canonical()).asString(UTF_8).isEqualTo(text(vector, "m2"));
        });
  }

  @TestFactory
  Stream<DynamicTest> publishedDescriptors() throws IOException {
    return published(
        "descriptors.json",
        vector -> {
          Descriptor descriptor =
              Descriptor.verify(
                  text(vector, "descriptor"), URI.create(text(vector, "fetched_from")));
          assertThat(descriptor.key().thumbprint()).isEqualTo(text(vector, "thumbprint"));
        });
  }

  @TestFactory
  Stream<DynamicTest> publishedKeys() throws IOException {
    return published(
        "keys.json",
        vector ->
            assertThat(VerifyingKey.fromJwk(vector.required("jwk")).thumbprint())
                .isEqualTo(text(vector, "thumbprint")));
  }

  private static void verifyIndependent(JsonInput vector) throws VerificationException {
    VerifyingKey key = VerifyingKey.fromJwk(vector.required("acp_public_key"));
    ObjectNode message =
        ((ObjectNode) Json.parse(text(vector, "m2"))).put("signature", text(vector, "signature"));

    VerifiedGrant grant = Grant.fromJson(JsonInput.of(message)).verify(List.of(key));

    assertThat(grant.signer().thumbprint()).isEqualTo(text(vector, "thumbprint"));
    assertThat(grant.m2().canonical()).asString(UTF_8).isEqualTo(text(vector, "m2"));
  }

  private static Stream<DynamicTest> published(String file, Check check) throws IOException {
    return cases(PUBLISHED.resolve(file))
        .map(
            vector ->
                dynamicTest(
                    text(vector, "name"),
                    () -> assertThat(outcome(vector, check)).isEqualTo(text(vector, "expect"))));
  }

  private static String outcome(JsonInput vector, Check check) {
    try {
      check.accept(vector);
      return "valid";
    } catch (VerificationException e) {
      return e.failure().name().toLowerCase(Locale.ROOT);
    } catch (InvalidInputException e) {
      return "malformed";
    }
  }

  private static Stream<JsonInput> cases(Path file) throws IOException {
    return JsonInput.parse(Files.readAllBytes(file)).list(3, 100, vector -> vector).stream();
  }

  private static String text(JsonInput vector, String member) {
    return vector.node().path(member).asText();
  }
}
