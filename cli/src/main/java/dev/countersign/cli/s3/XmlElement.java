package dev.countersign.cli.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static javax.xml.stream.XMLStreamConstants.CDATA;
import static javax.xml.stream.XMLStreamConstants.CHARACTERS;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import dev.countersign.client.Response;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.MissingResourceException;
import java.util.stream.Collectors;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** An element of S3's XML, which has text or children, and no attributes that matter. */
public record XmlElement(String name, String text, List<XmlElement> children) {
  static final XmlElement NONE = of("", "");

  private static final int MAX_BYTES = 16 << 20;
  private static final int MAX_DEPTH = 16;

  public static XmlElement of(String name, String text) {
    return new XmlElement(name, text, List.of());
  }

  public static XmlElement of(String name, List<XmlElement> children) {
    return new XmlElement(name, "", children);
  }

  /** A longer body is cut off, and so is malformed. */
  static XmlElement read(Response answer) throws IOException {
    return parse(new String(answer.body().readNBytes(MAX_BYTES), UTF_8));
  }

  static XmlElement parse(String document) throws S3Exception {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try {
      // S3 keeps a slow answer alive with spaces, even before the declaration.
      XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(document.strip()));
      xml.nextTag();
      return read(xml, 1);
    } catch (XMLStreamException | MissingResourceException e) {
      // A native image lacks the parser's messages.
      throw S3Exception.malformed("it is not XML");
    }
  }

  public List<XmlElement> all(String child) {
    return children.stream().filter(element -> element.name.equals(child)).toList();
  }

  /** An empty element if there is none. */
  public XmlElement child(String child) {
    return all(child).stream().findFirst().orElse(NONE);
  }

  public String text(String child) {
    return child(child).text;
  }

  String toXml() {
    String content =
        children.isEmpty()
            ? text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\r", "&#13;")
            : children.stream().map(XmlElement::toXml).collect(Collectors.joining());
    return "<%1$s>%2$s</%1$s>".formatted(name, content);
  }

  private static XmlElement read(XMLStreamReader xml, int depth) throws XMLStreamException {
    if (depth > MAX_DEPTH) {
      throw new XMLStreamException("too deep");
    }
    String name = xml.getLocalName();
    StringBuilder text = new StringBuilder();
    List<XmlElement> children = new ArrayList<>();
    for (int event = xml.next(); event != END_ELEMENT; event = xml.next()) {
      if (event == START_ELEMENT) {
        children.add(read(xml, depth + 1));
      } else if (event == CHARACTERS || event == CDATA) {
        text.append(xml.getText());
      }
    }
    return children.isEmpty() ? of(name, text.toString()) : of(name, children);
  }
}
