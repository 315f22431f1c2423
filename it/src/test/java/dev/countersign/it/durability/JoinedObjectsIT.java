package dev.countersign.it.durability;

import static dev.countersign.it.support.PartUpload.FIVE_MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.PartUpload;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/** What completing a multipart upload does in the local store's data folder. */
class JoinedObjectsIT {
  private static final Cp CP = Cp.shared();

  private final Account account = CP.newAccount();
  private final String container = account.container("c");
  private final String key = Testbed.unique("joined");
  private final S3Client s3 = S3Door.ofOwner(account).client();
  private final DataFolder data = new DataFolder(CP);

  @AfterEach
  void close() {
    s3.close();
  }

  @Test
  void theObjectTakesOverItsPartsFilesAndFreesThemWhenItGoes() throws IOException {
    PartUpload upload = PartUpload.start(s3, "c", key);
    CompletedPart first = upload.part(1, FIVE_MIB);
    Object inode = Files.getAttribute(partFiles(upload).get(0), "unix:ino");
    upload.part(2, "left out");
    CompletedPart last = upload.part(3, "tail");
    List<Path> partFiles = partFiles(upload);

    upload.complete(first, last);

    Path folder = data.fileOf(key);
    assertThat(Files.getAttribute(folder.resolve("00001"), "unix:ino")).isEqualTo(inode);
    assertThat(partFiles).hasSize(3).noneMatch(Files::exists);
    account.asOwner().head(account.path("")).then().header("X-Account-Bytes-Used", "5242884");
    String dav = "/dav/" + account.name() + "/c/";
    account
        .asOwner()
        .header("Destination", dav + "moved")
        .request("MOVE", dav + key)
        .then()
        .statusCode(201);
    assertThat(account.asOwner().get(container + "/moved").asString().equals(FIVE_MIB + "tail"))
        .isTrue();
    assertThat(s3.headObject(head -> head.bucket("c").key("moved")).eTag()).endsWith("-2\"");

    account.asOwner().delete(container + "/moved").then().statusCode(204);
    await().until(() -> !Files.exists(folder));
  }

  @Test
  void aScrubFindsAChangedPartAndAReadFails() throws IOException {
    PartUpload.start(s3, "c", key).finish("sound");
    assertThat(scrubbed()).doesNotContain(key);

    Files.writeString(data.fileOf(key).resolve("00001"), "wound");

    try {
      assertThat(scrubbed()).contains(key, "its part 00001 does not match its checksum");
      account.asOwner().get(container + "/" + key).then().statusCode(500);
    } finally {
      account.asOwner().delete(container + "/" + key).then().statusCode(204);
    }
  }

  private List<Path> partFiles(PartUpload upload) {
    return CP
        .database()
        .run("select blob from objects where starts_with(name, ?)", upload.id())
        .stream()
        .map(data::file)
        .toList();
  }

  /** The page of a scrub that starts just before the object's blob. */
  private String scrubbed() {
    String blob = data.fileOf(key).getFileName().toString();
    return CP.asOperator()
        .post("/admin/scrub?marker=" + blob.substring(0, 24) + "0".repeat(12))
        .asString();
  }
}
