package dev.countersign.cp.forward;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.Site;
import dev.countersign.service.problem.Problem;
import io.vertx.core.http.HttpServerRequest;
import java.text.Normalizer;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The request that a proxy asks about. The path is decoded, and one that an upstream might read
 * otherwise is refused.
 */
record Original(String method, String host, String path, String query) {
  private static final Pattern RAW_FAULT =
      Pattern.compile("%(?![0-9a-f]{2})|%2f|[#\\s]", Pattern.CASE_INSENSITIVE);
  private static final Pattern FAULT =
      Pattern.compile("//|[. ](/|\\z)|/ |[\\\\;\\p{Cc}]|%[0-9a-fA-F]{2}");

  /**
   * Envoy appends the path to the check's own. nginx and Traefik send it in headers, which are then
   * ignored.
   */
  static Original of(HttpServerRequest check) {
    String rest = check.uri().substring(Site.CHECK_PATH.length());
    return rest.startsWith("/")
        ? parse(check.method().name(), single(check, "Host"), rest)
        : parse(
            single(check, "X-Forwarded-Method"),
            single(check, "X-Forwarded-Host"),
            single(check, "X-Forwarded-Uri"));
  }

  static Original parse(String method, String host, String uri) {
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
    return new Original(method, host, path, parts.length == 2 ? parts[1] : "");
  }

  private static String single(HttpServerRequest check, String header) {
    List<String> values = check.headers().getAll(header);
    if (values.size() != 1) {
      throw new Problem(403, "the proxy must send exactly one " + header);
    }
    return values.get(0);
  }
}
