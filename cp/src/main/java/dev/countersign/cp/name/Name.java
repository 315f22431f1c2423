package dev.countersign.cp.name;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.MalformedName;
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

  /** Starts the names of the containers that hold the parts of unfinished uploads. */
  public static final String RESERVED_PREFIX = "countersign-parts-";

  /** The order of listings: by UTF-8 bytes. */
  public static final Comparator<String> ORDER =
      (first, second) -> Arrays.compareUnsigned(first.getBytes(UTF_8), second.getBytes(UTF_8));

  public Name {
    checkPart("an account", account, MAX_ACCOUNT_BYTES);
    checkPart("a container", container, MAX_CONTAINER_BYTES);
    checkPart("an object", object, MAX_OBJECT_BYTES);
    if (account.isEmpty() || (container.isEmpty() && !object.isEmpty())) {
      throw new MalformedName(
          "a name has the form account[/container[/object]], with no part empty");
    }
    if (account.contains("/") || container.contains("/")) {
      throw new MalformedName("an account's or a container's name cannot hold a slash");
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
      throw new MalformedName("a name must be valid UTF-8");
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

  /** Whether this is an account, a container, or a name that ends in a slash. */
  public boolean isFolder() {
    return object.isEmpty() || object.endsWith("/");
  }

  /** Nobody may reach such a name, since no guard of the unfinished objects covers it. */
  public boolean isReserved() {
    return container.startsWith(RESERVED_PREFIX);
  }

  /** The folder that has this name, with a slash added if need be. */
  public Name asFolder() {
    return isFolder() ? this : withObject(object + "/");
  }

  /** The folder, container or account that holds this. An account is its own. */
  public Name parent() {
    return object.isEmpty()
        ? ofAccount(account)
        : withObject(object.substring(0, object.lastIndexOf('/', object.length() - 2) + 1));
  }

  /** The last part, without a folder's slash. */
  public String last() {
    if (object.isEmpty()) {
      return isAccount() ? account : container;
    }
    return object.substring(parent().object().length(), object.length() - (isFolder() ? 1 : 0));
  }

  /**
   * The name as {@code account/[container/[object]]}, which starts with that of each folder above.
   */
  public String path() {
    return account + "/" + (isAccount() ? "" : container + "/" + object);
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
      throw new Invalid(
          "a new name cannot hold a control character other than tab, U+FFFE or U+FFFF");
    }
  }

  private static void checkPart(String kind, String part, int maxBytes) {
    if (!Text.isStorable(part)) {
      throw new MalformedName("a name must be valid UTF-8 with no NUL");
    }
    if (part.length() > maxBytes / 3 && part.getBytes(UTF_8).length > maxBytes) {
      throw new Invalid("%s's name may have at most %d bytes".formatted(kind, maxBytes));
    }
  }
}
