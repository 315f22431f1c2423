package dev.countersign.cp.store.local;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JoinedBlobsTest {
  private static final ByteRange ALL = ByteRange.all(10);
  private static final ByteRange SECOND_PART = new ByteRange(4, 3);

  private DataDir dir;
  private JoinedBlobs joined;
  private List<Blob> parts;
  private Blob whole;
  private Path folder;

  @BeforeEach
  void joinFourParts(@TempDir Path root) throws IOException {
    dir = new DataDir(root);
    joined = new JoinedBlobs(dir);
    parts = List.of(blob("0123"), blob("456"), blob(""), blob("789"));
    whole = joined.join(newId(), parts);
    folder = dir.blob(whole.id());
  }

  @Test
  void theWholeSharesItsPartsFilesAndOutlivesTheirNames() throws IOException {
    assertThat(Files.isSameFile(folder.resolve("00002"), dir.blob(parts.get(1).id()))).isTrue();
    for (Blob part : parts) {
      Files.delete(dir.blob(part.id()));
    }

    assertThat(read(ALL)).isEqualTo("0123456789");
    assertThat(read(new ByteRange(6, 3), new ByteRange(3, 2))).isEqualTo("67834");
    assertThat(scrub()).isEmpty();
  }

  @Test
  void aReadThatHasBegunOutlastsARemoval() throws IOException {
    BlobReader reader = reader(ALL);
    Buffer first = reader.next();

    joined.remove(whole.id());

    assertThat(first + rest(reader)).isEqualTo("0123456789");
    assertThat(folder).doesNotExist();
    assertThatThrownBy(() -> read(ALL)).isInstanceOf(ObjectChanged.class);
  }

  @Test
  void changedBytesFailAReadOfTheWholeOrOfTheirPartAndAScrub() throws IOException {
    Files.writeString(folder.resolve("00002"), "4x6");

    assertThatThrownBy(() -> read(ALL)).isInstanceOf(ObjectDamaged.class);
    assertThatThrownBy(() -> read(SECOND_PART)).isInstanceOf(ObjectDamaged.class);
    assertThat(scrub()).contains("part 00002");
  }

  @Test
  void aPartThatIsLostOrHasAnotherSizeFailsAnyReadOfIt() throws IOException {
    Files.writeString(folder.resolve("00002"), "4567");
    Files.delete(folder.resolve("00004"));

    assertThatThrownBy(() -> read(new ByteRange(5, 1))).isInstanceOf(ObjectDamaged.class);
    assertThatThrownBy(() -> read(new ByteRange(8, 1))).isInstanceOf(ObjectDamaged.class);
  }

  @Test
  void anIndexThatIsCutShortIsDamage() throws IOException {
    Files.write(folder.resolve("index"), new byte[0]);

    assertThatThrownBy(() -> read(SECOND_PART)).isInstanceOf(ObjectDamaged.class);
    assertThat(scrub()).contains("do not add up");
  }

  @Test
  void aPartThatIsGoneOrCutShortIsNotJoined() throws IOException {
    Files.delete(dir.blob(parts.get(0).id()));
    Files.writeString(dir.blob(parts.get(1).id()), "4");

    assertThatThrownBy(() -> joined.join(newId(), parts)).isInstanceOf(BadSegment.class);
    assertThatThrownBy(() -> joined.join(newId(), parts.subList(1, 4)))
        .isInstanceOf(ObjectDamaged.class);
  }

  private String scrub() throws IOException {
    return new JoinedScrub(joined).problemOf(whole).orElse("");
  }

  private String read(ByteRange... ranges) throws IOException {
    return rest(reader(ranges));
  }

  private BlobReader reader(ByteRange... ranges) {
    return new BlobReader(new BlobFiles(dir, joined, whole), List.of(ranges), 3);
  }

  private static String rest(BlobReader reader) throws IOException {
    StringBuilder text = new StringBuilder();
    try {
      for (Buffer chunk = reader.next(); chunk.length() > 0; chunk = reader.next()) {
        text.append(chunk);
      }
    } finally {
      reader.close();
    }
    return text.toString();
  }

  private Blob blob(String content) throws IOException {
    UUID id = newId();
    Files.writeString(dir.blob(id), content);
    CRC32C crc = new CRC32C();
    crc.update(content.getBytes(US_ASCII));
    return new Blob(id, content.length(), (int) crc.getValue());
  }

  private UUID newId() throws IOException {
    UUID id = UUID.randomUUID();
    Files.createDirectories(dir.blob(id).getParent());
    return id;
  }
}
