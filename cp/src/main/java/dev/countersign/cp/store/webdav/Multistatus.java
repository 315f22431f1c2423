package dev.countersign.cp.store.webdav;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the body of a 207 as it arrives. The JDK's XML parser cannot wait for more input, so each
 * run of whole responses is parsed as a document of its own, inside the root's tags.
 */
final class Multistatus {
  static final int MAX_MEMBERS = 200_000;
  static final int MAX_RESPONSE_BYTES = 1 << 20;

  private static final Pattern ROOT =
      Pattern.compile("<((?:[\\w.-]{1,64}:)?multistatus)(?:\\s[^>]*)?>");
  private static final Pattern RESPONSE_END = Pattern.compile("</(?:[\\w.-]{1,64}:)?response\\s*>");

  /** A character for each byte. */
  private final StringBuilder pending = new StringBuilder();

  private String opening = "";
  private String closing = "";
  private int count;

  static List<Element> parse(Buffer whole) {
    return responsesIn(whole.getBytes());
  }

  /** The responses that this chunk completes. */
  List<Element> next(Buffer chunk) {
    pending.append(chunk.toString(ISO_8859_1));
    Matcher root = ROOT.matcher(pending);
    if (opening.isEmpty() && root.find()) {
      closing = "</" + root.group(1) + ">";
      opening = take(root.end());
    }
    int end = 0;
    for (Matcher tag = RESPONSE_END.matcher(pending); tag.find(); ) {
      end = tag.end();
    }
    if (pending.length() - end > MAX_RESPONSE_BYTES) {
      throw new InvalidInputException("an entry is longer than " + MAX_RESPONSE_BYTES + " bytes");
    }
    return end == 0 ? List.of() : counted(opening + take(end) + closing);
  }

  /** Fails unless the document has ended as it should. */
  List<Element> end() {
    return counted(opening + pending);
  }

  private String take(int length) {
    String taken = pending.substring(0, length);
    pending.delete(0, length);
    return taken;
  }

  private List<Element> counted(String document) {
    List<Element> responses = responsesIn(document.getBytes(ISO_8859_1));
    count += responses.size();
    // One response is about the folder itself.
    if (count - 1 > MAX_MEMBERS) {
      throw new InvalidInputException("a folder has more than " + MAX_MEMBERS + " entries");
    }
    return responses;
  }

  private static List<Element> responsesIn(byte[] document) {
    Element root = Element.parse(document);
    if (!root.name().equals("multistatus")) {
      throw new InvalidInputException("the XML is no multistatus");
    }
    return root.all("response");
  }
}
