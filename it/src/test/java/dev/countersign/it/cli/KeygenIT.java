package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeygenIT extends CommandTest {
  @ParameterizedTest
  @ValueSource(strings = {"EdDSA", "ES256", "RS256"})
  void aKeyIsPrivateAndNeverReplaced(String algorithm) throws IOException {
    JsonNode shown = json("keygen key.pem --algorithm " + algorithm);
    Path file = home.resolve("key.pem");
    String pem = Files.readString(file);

    assertThat(shown).isEqualTo(SigningKey.parse(pem).verifyingKey().toPublishedJwk());
    assertThat(shown.path("alg").asText()).isEqualTo(algorithm);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(refused(6, "keygen key.pem")).contains("exists already");
    assertThat(file).hasContent(pem);
  }

  @Test
  void eachSecretIsNewAndLongEnoughForAService() {
    assertThat(run("keygen --secret -").succeeded().strip())
        .hasSizeGreaterThan(32)
        .isNotEqualTo(run("keygen --secret -").succeeded().strip());
  }
}
