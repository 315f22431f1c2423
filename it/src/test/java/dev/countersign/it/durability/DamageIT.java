package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp.Answer;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Json;
import io.restassured.response.Response;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Files are damaged behind the CP's back, before it has read them. */
class DamageIT {
  private static final Cp CP = Cp.shared();
  private static final Account ACCOUNT = CP.newAccount();
  private static final int SMALL = 1_000;
  private static final int MEDIUM = 100_000;
  private static final int LARGE = 1_000_000;

  private final String container =
      ACCOUNT.container(Testbed.unique("c")).substring(ACCOUNT.path("").length());
  private final Owner owner = new Owner(ACCOUNT);
  private final List<String> damaged = new ArrayList<>();

  enum Fault {
    FLIPPED,
    TRUNCATED,
    GROWN,
    MISSING
  }

  @AfterEach
  void deleteDamagedObjects() {
    damaged.forEach(path -> assertThat(owner.send("DELETE", path).status()).isEqualTo(204));
    owner.close();
  }

  @FullSuite
  @Test
  void aScrubNamesEachDamagedObjectAcrossPages() throws IOException {
    Crowd.start(
            8,
            writer -> {
              try (Owner own = new Owner(ACCOUNT)) {
                for (int i = 0; i < 126; i++) {
                  own.store(container + "/sound" + writer + "-" + i, "sound");
                }
              }
            })
        .join();
    Map<String, String> expected =
        Map.of(
            damage(Fault.FLIPPED, LARGE), "its bytes do not match its checksum",
            damage(Fault.TRUNCATED, SMALL), "its file has 999 bytes instead of 1000",
            damage(Fault.GROWN, SMALL), "its file has 1001 bytes instead of 1000",
            damage(Fault.MISSING, SMALL), "its file is missing");

    long atLeast =
        CP.database()
            .number("select count(distinct blob) from all_versions where expires_at is null");
    long atMost = CP.database().count("all_versions where blob is not null");
    List<JsonNode> pages = scrub();

    assertThat(pages).hasSizeGreaterThan(1);
    assertThat(pages.stream().mapToLong(page -> page.path("checked").asLong()).sum())
        .isBetween(atLeast, atMost);
    Map<String, String> found = new HashMap<>();
    for (JsonNode page : pages) {
      for (JsonNode entry : page.path("damaged")) {
        String path = entry.path("path").asText().replace("/" + ACCOUNT.name(), "");
        found.put(path, entry.path("problem").asText());
      }
    }
    assertThat(found).isEqualTo(expected);
  }

  @Test
  void aScrubIsTheOperatorsAndRefusesAForeignMarker() {
    ACCOUNT.asOwner().post("/admin/scrub").then().statusCode(401);
    CP.asOperator().post("/admin/scrub?marker=../x").then().statusCode(400);
  }

  @ParameterizedTest
  @EnumSource
  void aDamagedObjectGives500(Fault fault) throws IOException {
    for (int size :
        fault == Fault.FLIPPED ? List.of(SMALL, MEDIUM) : List.of(SMALL, MEDIUM, LARGE)) {
      Answer answer = owner.send("GET", damage(fault, size));
      assertThat(answer.status()).isEqualTo(500);
      assertThat(answer.body()).contains("missing or damaged");
    }
  }

  @Test
  void aDownloadBreaksOffWhenTheDamageShowsOnlyAtItsEnd() throws IOException {
    String path = damage(Fault.FLIPPED, LARGE);
    assertBreaksOff(path);
    assertThat(owner.send("GET", path, "Range: bytes=0-4").body()).isEqualTo("text;");
  }

  @Test
  void aDamagedSegmentBreaksOffItsLargeObject() throws IOException {
    damage(Fault.FLIPPED, LARGE);
    String prefix = "X-Object-Manifest: " + container.substring(1) + "/damaged";
    assertThat(owner.send("PUT", container + "/whole", prefix, "Content-Length: 0").status())
        .isEqualTo(201);
    assertBreaksOff(container + "/whole");
  }

  @Test
  void damageIsNotCopiedAndAnOverwriteMendsIt() throws IOException {
    String path = damage(Fault.FLIPPED, LARGE);
    String copy = container + "/copy";
    assertThat(owner.send("COPY", path, "Destination: " + copy).status()).isEqualTo(500);
    assertThat(owner.send("GET", copy).status()).isEqualTo(404);

    owner.store(path, "mended");
    assertThat(owner.read(path)).isEqualTo("mended");
  }

  /** Stores an object, damages its file, and gives its path. */
  private String damage(Fault fault, int size) throws IOException {
    String name = Testbed.unique("damaged");
    String path = container + "/" + name;
    owner.store(path, Texts.of("text", size));
    damaged.add(path);
    Path file = new DataFolder(CP).fileOf(name);
    byte[] bytes = Files.readAllBytes(file);
    switch (fault) {
      case FLIPPED -> {
        bytes[size / 2] ^= 1;
        Files.write(file, bytes);
      }
      case TRUNCATED -> Files.write(file, Arrays.copyOf(bytes, size - 1));
      case GROWN -> Files.write(file, Arrays.copyOf(bytes, size + 1));
      case MISSING -> Files.delete(file);
    }
    return path;
  }

  private static void assertBreaksOff(String path) {
    try (Owner reader = new Owner(ACCOUNT)) {
      assertThatThrownBy(() -> reader.send("GET", path)).hasCauseInstanceOf(EOFException.class);
    }
  }

  private static List<JsonNode> scrub() {
    List<JsonNode> pages = new ArrayList<>();
    String marker = "";
    do {
      Response answer = CP.asOperator().post("/admin/scrub?marker=" + marker);
      answer.then().statusCode(200);
      JsonNode page = Json.parse(answer.asString());
      pages.add(page);
      marker = page.path("next").asText();
    } while (!marker.isEmpty());
    return pages;
  }
}
