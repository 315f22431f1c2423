package dev.countersign.cp.door.forward;

import dev.countersign.cp.settings.Site;
import dev.countersign.protocol.Text;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Problem;
import io.vertx.core.MultiMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Refuses headers and parameters from which a service could take another method, path, site or
 * level than the one that was checked.
 */
final class Overrides {
  /** With these, a framework acts on another method or path than the request line has. */
  private static final Pattern OVERRIDING =
      Pattern.compile("x-(http-)?method(-override)?|x-(original|rewrite)-(url|uri)");

  /** A proxy replaces or removes these, but only under their exact names. */
  private static final Pattern SET_BY_PROXY =
      Pattern.compile("countersign-.*|x-forwarded-.*|x-(auth|storage)-token");

  /** PHP drops a name's leading spaces, reads a dot as an underscore, and allows an index. */
  private static final Pattern METHOD_PARAMETER = Pattern.compile("(?is) *[._]method(\\[.*)?");

  private static final Pattern FORWARDED_HOST =
      Pattern.compile("(?i)host\\s*=\\s*(\"[^\"]*\"|[^;,]*)");
  private static final Pattern PUNCTUATION = Pattern.compile("[^a-z0-9]");

  private Overrides() {}

  /** Gateways such as CGI and WSGI give one name to headers that differ only in punctuation. */
  static String canonical(String header) {
    return PUNCTUATION.matcher(header.toLowerCase(Locale.ROOT)).replaceAll("-");
  }

  static void refuseHeaders(MultiMap headers, Site site, OriginalRequest request) {
    for (Map.Entry<String, String> header : headers) {
      String sent = header.getKey();
      String name = canonical(sent);
      if (OVERRIDING.matcher(name).matches()) {
        throw doesMore(sent);
      }
      if (!name.equalsIgnoreCase(sent) && SET_BY_PROXY.matcher(name).matches()) {
        throw new Problem(
            403, Text.abridged(sent) + " could be taken for a header that the proxy sets");
      }
      if (!agrees(name, header.getValue(), site, request)) {
        throw new Problem(
            403, Text.abridged(sent) + " describes another request than the proxy asks about");
      }
    }
  }

  static void refuseParameters(OriginalRequest request) {
    for (String name : Query.parse(request.query().replace(';', '&')).names()) {
      if (METHOD_PARAMETER.matcher(name).matches()
          || OVERRIDING.matcher(canonical(name)).matches()) {
        throw doesMore(name);
      }
    }
  }

  static Problem doesMore(String name) {
    return new Problem(
        403, Text.abridged(name) + " could make the request do more than its path shows");
  }

  private static boolean agrees(String header, String value, Site site, OriginalRequest request) {
    return switch (header) {
      case "x-forwarded-method", "x-original-method" -> value.equals(request.method());
      case "x-forwarded-host", "x-original-host", "x-host" -> site.isAt(value);
      case "x-forwarded-uri" ->
          OriginalRequest.parse(request.method(), request.host(), value).equals(request);
      case "forwarded" ->
          FORWARDED_HOST
              .matcher(value)
              .results()
              .allMatch(host -> site.isAt(host.group(1).replace("\"", "").strip()));
      default -> true;
    };
  }
}
