package dev.countersign.cp.door.forward;

import dev.countersign.cp.name.Name;
import dev.countersign.service.problem.Problem;
import java.text.Normalizer;
import java.util.regex.Pattern;

/**
 * The request that a proxy asks about. The path is decoded, and one that an upstream might read
 * otherwise is refused.
 */
record OriginalRequest(String method, String host, String path, String query) {
  private static final Pattern RAW_FAULT =
      Pattern.compile("%(?![0-9a-f]{2})|%2f|[#\\s]", Pattern.CASE_INSENSITIVE);
  private static final Pattern FAULT =
      Pattern.compile("//|[. ](/|\\z)|/ |[\\\\;\\p{Cc}]|%[0-9a-fA-F]{2}");

  OriginalRequest withMethod(String other) {
    return new OriginalRequest(other, host, path, query);
  }

  static OriginalRequest parse(String method, String host, String uri) {
    String[] parts = uri.split("\\?", 2);
    String path = Name.decode(parts[0]);
    if (!path.startsWith("/")
        || RAW_FAULT.matcher(parts[0]).find()
        || FAULT.matcher(path).find()
        || !Normalizer.isNormalized(path, Normalizer.Form.NFC)) {
      throw new Problem(
          403,
          "the service behind this proxy might read the path differently: it has an empty part, a part that ends in a dot or a space,"
              + " an encoded slash, a backslash, a semicolon, a control character, a stray or double encoding, or is not in Unicode NFC");
    }
    return new OriginalRequest(method, host, path, parts.length == 2 ? parts[1] : "");
  }
}
