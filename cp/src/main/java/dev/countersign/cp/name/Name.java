package dev.countersign.cp.name;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Problem;
import java.util.Arrays;
import java.util.Comparator;

/**
 * An account, a container or an object, with the parts that it lacks empty. Guards and stores see
 * the same three strings: nothing ever resolves dots or joins slashes in them.
 */
public record Name(String account, String container, String object) {
  public static final int MAX_ACCOUNT_BYTES = 256;
  public static final int MAX_CONTAINER_BYTES = 256;
  public static final int MAX_OBJECT_BYTES = 1024;

  /** The order of listings: by UTF-8 bytes. */
  public static final Comparator<String> ORDER =
      (first, second) -> Arrays.compareUnsigned(first.getBytes(UTF_8), second.getBytes(UTF_8));

  public Name {
    checkPart("an account", account, MAX_ACCOUNT_BYTES);
    checkPart("a container", container, MAX_CONTAINER_BYTES);
    checkPart("an object", object, MAX_OBJECT_BYTES);
    if (account.isEmpty() || (container.isEmpty() && !object.isEmpty())) {
      throw new Problem(
          412, "a name has the form account[/container[/object]], with no part empty");
    }
    if (account.contains("/") || container.contains("/")) {
      throw new Problem(412, "an account's or a container's name cannot hold a slash");
    }
  }

  public static Name ofAccount(String account) {
    return new Name(account, "", "");
  }

  /** Reads a decoded {@code account[/container[/object]]}. */
  public static Name parse(String path) {
    String[] parts = path.split("/", 3);
    return new Name(parts[0], parts.length > 1 ? parts[1] : "", parts.length > 2 ? parts[2] : "");
  }

  /** Reads a decoded {@code [/]container[/object]} of the given account. */
  public static Name within(String account, String path) {
    return parse(ofAccount(account).account() + (path.startsWith("/") ? "" : "/") + path);
  }

  /** Percent-decodes part of a request line or a header, which Netty has read as Latin-1. */
  public static String decode(String raw) {
    try {
      return Text.strictUtf8(PercentCoding.decode(raw.getBytes(ISO_8859_1)), "the name");
    } catch (InvalidInputException e) {
      throw new Problem(412, "a name must be valid UTF-8");
    }
  }

  public boolean isAccount() {
    return container.isEmpty();
  }

  public boolean isContainer() {
    return !container.isEmpty() && object.isEmpty();
  }

  public boolean isObject() {
    return !object.isEmpty();
  }

  public Name containerName() {
    return withObject("");
  }

  public Name withObject(String other) {
    return new Name(account, container, other);
  }

  /** The name as {@code /container[/object]}. */
  public String inAccount() {
    return "/" + container + (isObject() ? "/" + object : "");
  }

  /** Refuses a new name that a text or XML listing could not show. */
  public void checkListable() {
    if ((container + object).chars().anyMatch(c -> (c < ' ' && c != '\t') || c >= 0xFFFE)) {
      throw new Problem(
          400, "a new name cannot hold a control character other than tab, U+FFFE or U+FFFF");
    }
  }

  private static void checkPart(String kind, String part, int maxBytes) {
    if (!Text.isStorable(part)) {
      throw new Problem(412, "a name must be valid UTF-8 with no NUL");
    }
    if (part.length() > maxBytes / 3 && part.getBytes(UTF_8).length > maxBytes) {
      throw new Problem(400, "%s's name may have at most %d bytes".formatted(kind, maxBytes));
    }
  }
}
