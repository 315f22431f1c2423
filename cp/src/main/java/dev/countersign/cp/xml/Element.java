package dev.countersign.cp.xml;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.protocol.InvalidInputException;
import io.quarkus.runtime.annotations.RegisterResourceBundle;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** An XML element that was read with no DTD, no entities and bounded depth. */
@RegisterResourceBundle(
    bundleName = "com.sun.org.apache.xerces.internal.impl.msg.XMLMessages",
    moduleName = "java.xml")
public record Element(String namespace, String name, String text, List<Element> children) {
  public static final int MAX_DEPTH = 32;

  public static Element parse(byte[] document) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    try {
      // S3 keeps a slow answer alive with spaces, even before the declaration.
      int start = 0;
      while (start < document.length && Character.isWhitespace(document[start])) {
        start++;
      }
      XMLStreamReader xml =
          factory.createXMLStreamReader(
              new ByteArrayInputStream(document, start, document.length - start));
      xml.nextTag();
      Element root = read(xml, 1);
      while (xml.hasNext()) {
        xml.next();
      }
      return root;
    } catch (XMLStreamException e) {
      throw new InvalidInputException("the XML is malformed, or has a DTD");
    }
  }

  /** The children of this local name. */
  public List<Element> all(String child) {
    return children.stream().filter(element -> element.name.equals(child)).toList();
  }

  public Optional<Element> first(String child) {
    return all(child).stream().findFirst();
  }

  /** The text of the first such child, and empty if there is none. */
  public String text(String child) {
    return first(child).map(Element::text).orElse("");
  }

  private static Element read(XMLStreamReader xml, int depth) throws XMLStreamException {
    if (depth > MAX_DEPTH) {
      throw new InvalidInputException("XML may nest at most " + MAX_DEPTH + " deep");
    }
    String namespace = requireNonNullElse(xml.getNamespaceURI(), "");
    String name = xml.getLocalName();
    StringBuilder text = new StringBuilder();
    List<Element> children = new ArrayList<>();
    for (int event = xml.next(); event != XMLStreamConstants.END_ELEMENT; event = xml.next()) {
      if (event == XMLStreamConstants.START_ELEMENT) {
        children.add(read(xml, depth + 1));
      } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
        text.append(xml.getText());
      }
    }
    return new Element(namespace, name, text.toString(), List.copyOf(children));
  }
}
