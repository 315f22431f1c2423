package dev.countersign.it.differential;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Testbed;
import java.io.StringReader;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;

/** An answer without its accidents: times, ids, boundaries, and the spelling of JSON and XML. */
final class Observation {
  private static final ObjectMapper SORTING =
      new ObjectMapper().enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);
  private static final Set<String> TRANSPORT =
      Set.of(
          "connection",
          "transfer-encoding",
          "date",
          "x-trans-id",
          "x-request-id",
          "x-openstack-request-id");
  private static final Set<String> TIMES =
      Set.of("last-modified", "x-timestamp", "x-copied-from-last-modified");

  int status;
  final Map<String, String> headers = new TreeMap<>();
  String body;

  static Observation of(RawHttp.Answer response, String account) {
    Observation seen = new Observation();
    seen.status = response.status();
    response
        .headers()
        .forEach(
            (name, values) ->
                seen.headers.put(name.toLowerCase(Locale.ROOT), String.join(", ", values)));
    seen.headers.keySet().removeAll(TRANSPORT);
    seen.headers.replaceAll(
        (name, value) ->
            TIMES.contains(name)
                ? value.replaceAll("\\d", "0").replaceAll("[A-Z][a-z]{2}", "Xxx")
                : value.replace(account, "ACCOUNT"));
    seen.body =
        response
            .body()
            .replace(account, "ACCOUNT")
            .replaceAll("\\d{4}-\\d\\d-\\d\\dT[\\d:]{8}\\.\\d{6}", "TIME");
    seen.canonicalize();
    return seen;
  }

  @Override
  public String toString() {
    return status
        + "\n"
        + headers.entrySet().stream().map(header -> header + "\n").collect(Collectors.joining())
        + body;
  }

  private void canonicalize() {
    String type = headers.getOrDefault("content-type", "");
    if (type.startsWith("multipart/byteranges")) {
      String boundary = type.substring(type.indexOf('=') + 1);
      headers.put("content-type", type.replace(boundary, "BOUNDARY"));
      body = body.replace(boundary, "BOUNDARY");
    } else if (status == 200 && (body.startsWith("[") || body.startsWith("{"))) {
      body =
          Testbed.unchecked(
              () -> SORTING.writeValueAsString(SORTING.readValue(body, Object.class)));
      headers.remove("content-length");
    } else if (status == 200 && (body.startsWith("<?xml") || body.startsWith("<delete>"))) {
      InputSource xml = new InputSource(new StringReader(body));
      body =
          outline(
              Testbed.unchecked(
                      () ->
                          DocumentBuilderFactory.newDefaultInstance()
                              .newDocumentBuilder()
                              .parse(xml))
                  .getDocumentElement());
      headers.remove("content-length");
    }
  }

  private static String outline(Node node) {
    if (!(node instanceof Element element)) {
      return node.getTextContent().replace("\n", "");
    }
    StringBuilder text =
        new StringBuilder("<" + element.getTagName() + " " + element.getAttribute("name") + ">");
    for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
      text.append(outline(child));
    }
    return text + "</>";
  }
}
