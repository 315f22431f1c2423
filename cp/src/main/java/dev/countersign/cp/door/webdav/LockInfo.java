package dev.countersign.cp.door.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import java.util.List;

/**
 * The body of a LOCK that asks for a new lock.
 *
 * @param owner the client's {@code owner} element, or empty
 */
record LockInfo(boolean exclusive, String owner) {
  private static final int MAX_OWNER_BYTES = 1024;

  static LockInfo parse(Element body) {
    List<String> scope =
        Dav.in(body, "lockscope").stream()
            .flatMap(element -> element.children().stream())
            .map(Element::name)
            .toList();
    String owner = Dav.in(body, "owner").stream().findFirst().map(Element::toXml).orElse("");
    if (scope.size() != 1
        || !scope.get(0).matches("exclusive|shared")
        || owner.getBytes(UTF_8).length > MAX_OWNER_BYTES) {
      throw new InvalidInputException(
          "a lock is exclusive or shared, and its owner has at most " + MAX_OWNER_BYTES + " bytes");
    }
    return new LockInfo(scope.contains("exclusive"), owner);
  }
}
