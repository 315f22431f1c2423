package dev.countersign.cp.door.s3.forms;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jboss.resteasy.reactive.common.util.CaseInsensitiveMap;
import org.jboss.resteasy.reactive.server.core.multipart.MultipartParser;

/**
 * Reads {@code multipart/form-data} chunk by chunk: first the fields, and then the file, of which
 * it holds no more than the last chunk. As on S3, what follows the file is ignored.
 */
public final class FormReader {
  public static final String MEDIA_TYPE = "multipart/form-data";
  public static final int MAX_BYTES_BEFORE_FILE = 32 * 1024;

  private static final Pattern PARAMETER =
      Pattern.compile(";\\s*([\\w*-]+)=(?:\"([^\"]*)\"|([^;\\s]*))");

  private enum Stage {
    FIELDS,
    FILE,
    DONE
  }

  private final MultipartParser.ParseState parser;
  private final Map<String, String> fields = new HashMap<>();
  private Stage stage = Stage.FIELDS;
  private int bytesBeforeFile;
  private String partName = "";
  private String fileName = "";
  private Buffer content = Buffer.buffer();

  public FormReader(String contentType) {
    String boundary =
        parameter(contentType, "boundary")
            .filter(text -> text.matches("[ -~]{1,70}"))
            .orElseThrow(() -> new InvalidInputException("Content-Type needs a boundary"));
    parser =
        MultipartParser.beginParse(
            new Parts(), boundary.getBytes(StandardCharsets.US_ASCII), "UTF-8");
  }

  /** Takes a chunk from the start of the body, and says whether the file has yet to begin. */
  public boolean readFields(Buffer chunk) {
    int allowed = Math.min(chunk.length(), MAX_BYTES_BEFORE_FILE - bytesBeforeFile);
    bytesBeforeFile += allowed;
    parse(chunk.slice(0, allowed));
    if (stage == Stage.FIELDS && bytesBeforeFile == MAX_BYTES_BEFORE_FILE) {
      throw new InvalidInputException(
          "a form may have at most %d bytes before its field named file"
              .formatted(MAX_BYTES_BEFORE_FILE));
    }
    parse(chunk.slice(allowed, chunk.length()));
    return stage == Stage.FIELDS;
  }

  /** The fields, with the file's name in place of each <code>${filename}</code>. */
  public Form form() {
    if (stage == Stage.FIELDS) {
      throw new InvalidInputException("the form needs a field named file");
    }
    String name =
        fileName.substring(Math.max(fileName.lastIndexOf('/'), fileName.lastIndexOf('\\')) + 1);
    Map<String, String> expanded = new HashMap<>();
    int room = 2 * MAX_BYTES_BEFORE_FILE;
    for (Map.Entry<String, String> field : fields.entrySet()) {
      String[] pieces = field.getValue().split("\\$\\{filename}", -1);
      room -= (pieces.length - 1) * name.length();
      if (room < 0) {
        throw new InvalidInputException("the form repeats the file's name too often");
      }
      expanded.put(field.getKey(), String.join(name, pieces));
    }
    return new Form(expanded);
  }

  /** Takes a further chunk, and gives the bytes of the file that have not been given yet. */
  public Buffer readFile(Buffer chunk) {
    parse(chunk);
    Buffer read = content;
    content = Buffer.buffer();
    return read;
  }

  /** Call at the end of the body. */
  public void checkComplete() {
    if (stage != Stage.DONE) {
      throw new InvalidInputException("the form ends in the middle of its file");
    }
  }

  private void parse(Buffer chunk) {
    if (stage == Stage.DONE) {
      return;
    }
    try {
      parser.parse(ByteBuffer.wrap(chunk.getBytes()));
    } catch (IOException | MultipartParser.MalformedMessageException e) {
      throw new InvalidInputException("the body is not well-formed " + MEDIA_TYPE);
    }
  }

  private static Optional<String> parameter(String header, String name) {
    Matcher each = PARAMETER.matcher(header);
    return each.results()
        .filter(found -> found.group(1).equalsIgnoreCase(name))
        .map(found -> requireNonNullElse(found.group(2), found.group(3)))
        .findFirst();
  }

  private final class Parts implements MultipartParser.PartHandler {
    @Override
    public void beginPart(CaseInsensitiveMap<String> headers) {
      if (stage != Stage.FIELDS) {
        return;
      }
      // The parser would decode it, though RFC 7578 has done away with it.
      String encoding = requireNonNullElse(headers.getFirst("Content-Transfer-Encoding"), "binary");
      if (!encoding.matches("(?i)binary|[78]bit")) {
        throw new InvalidInputException("a form's parts take no Content-Transfer-Encoding");
      }
      String disposition = requireNonNullElse(headers.getFirst("Content-Disposition"), "");
      partName =
          parameter(disposition, "name")
              .orElseThrow(() -> new InvalidInputException("each part of a form needs a name"))
              .toLowerCase(Locale.ROOT);
      if (partName.equals("file")) {
        fileName = parameter(disposition, "filename").orElse("");
        stage = Stage.FILE;
      }
    }

    @Override
    public void data(ByteBuffer bytes) {
      byte[] copy = new byte[bytes.remaining()];
      bytes.get(copy);
      if (stage != Stage.DONE) {
        content.appendBytes(copy);
      }
    }

    @Override
    public void endPart() {
      if (stage != Stage.FIELDS) {
        stage = Stage.DONE;
        return;
      }
      String field = "the field " + Text.abridged(partName);
      if (fields.put(partName, Text.strictUtf8(content.getBytes(), field)) != null) {
        throw new InvalidInputException(field + " stands twice");
      }
      content = Buffer.buffer();
    }
  }
}
