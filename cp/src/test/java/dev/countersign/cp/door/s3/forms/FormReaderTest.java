package dev.countersign.cp.door.s3.forms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.buffer.Buffer;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FormReaderTest {
  private static final String END = "--edge--\r\n";

  /** It holds every beginning of a boundary, and ends in one. */
  private static final String CONTENT =
      "\r\r\n\r\n-\r\n--\r\n--e\r\n--edg\r\n--edé--edge\r\n--ed\r";

  private record Read(Map<String, String> fields, String file) {}

  @Test
  void theResultIsTheSameWhereverTheChunksEnd() {
    String body =
        part("name=\"Key\"", "up/${filename}")
            + part("filename=\"x\"; name=empty", "")
            + part("name=\"file\"; filename=\"C:\\My; name=é $1.txt\"", CONTENT)
            + part("name=\"key\"", "ignored")
            + END;

    for (int size = 1; size <= body.length(); size++) {
      assertThat(read(body, size))
          .as("in chunks of %d", size)
          .isEqualTo(new Read(Map.of("key", "up/My; name=é $1.txt", "empty", ""), CONTENT));
    }
  }

  @Test
  void aFileMayBeEmptyOrLargerThanTheLimitOnFields() {
    String large = "x".repeat(3 * FormReader.MAX_BYTES_BEFORE_FILE);

    assertThat(read(part("name=file", "") + END, 99).file()).isEmpty();
    assertThat(read(part("name=file", large) + END, 65_536).file()).isEqualTo(large);
  }

  @Test
  void aBrokenFormIsRefused() {
    String file = part("name=file", "content") + END;

    assertRefused(part("name=key", "k") + END, "a field named file");
    assertRefused(part("name=file", "content"), "ends in the middle");
    assertRefused(part("name=key", "a") + part("name=KEY", "b") + file, "stands twice");
    assertRefused(part("filename=x", "a") + file, "needs a name");
    assertRefused(part("name=a\r\nContent-Transfer-Encoding: base64", "YQ==") + file, "Encoding");
    assertRefused(part("name=a", "x".repeat(FormReader.MAX_BYTES_BEFORE_FILE)) + file, "at most");
    assertRefused(
        part("name=a", "${filename}".repeat(99))
            + part("name=file; filename=" + "x".repeat(999), "")
            + END,
        "too often");
    assertThatThrownBy(() -> new FormReader(FormReader.MEDIA_TYPE))
        .hasMessageContaining("boundary");
  }

  private static void assertRefused(String body, String reason) {
    assertThatThrownBy(() -> read(body, 65_536)).hasMessageContaining(reason);
  }

  private static String part(String disposition, String content) {
    return "--edge\r\nContent-Disposition: form-data; "
        + disposition
        + "\r\n\r\n"
        + content
        + "\r\n";
  }

  private static Read read(String text, int chunkSize) {
    Buffer body = Buffer.buffer(text);
    FormReader reader = new FormReader(FormReader.MEDIA_TYPE + "; boundary=\"edge\"");
    Buffer file = Buffer.buffer();
    boolean inFields = true;
    for (int start = 0; start < body.length(); start += chunkSize) {
      Buffer chunk = body.getBuffer(start, Math.min(body.length(), start + chunkSize));
      if (inFields) {
        inFields = reader.readFields(chunk);
      } else {
        file.appendBuffer(reader.readFile(chunk));
      }
    }
    Form form = reader.form();
    file.appendBuffer(reader.readFile(Buffer.buffer()));
    reader.checkComplete();
    return new Read(form.fields(), file.toString());
  }
}
