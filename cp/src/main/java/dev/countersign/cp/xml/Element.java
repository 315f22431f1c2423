package dev.countersign.cp.xml;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.protocol.InvalidInputException;
import io.quarkus.runtime.annotations.RegisterResourceBundle;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.XMLStreamWriter;

/**
 * An XML element. One is read with no DTD, no entities and bounded depth.
 *
 * @param texts the text before each child, and that after the last
 */
@RegisterResourceBundle(
    bundleName = "com.sun.org.apache.xerces.internal.impl.msg.XMLMessages",
    moduleName = "java.xml")
public record Element(
    String namespace,
    String name,
    Map<QName, String> attributes,
    List<String> texts,
    List<Element> children) {
  public static final int MAX_DEPTH = 32;
  public static final String DAV = "DAV:";

  public static Element of(String namespace, String name, List<Element> children) {
    return new Element(
        namespace, name, Map.of(), Collections.nCopies(children.size() + 1, ""), children);
  }

  public static Element ofText(String namespace, String name, String text) {
    return new Element(namespace, name, Map.of(), List.of(text), List.of());
  }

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
      // What is read may be written again as XML 1.0, which cannot say all that 1.1 can.
      if (!requireNonNullElse(xml.getVersion(), "1.0").equals("1.0")) {
        throw new InvalidInputException("the XML must be version 1.0");
      }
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

  public QName qualifiedName() {
    return new QName(namespace, name);
  }

  /** All text that stands directly in this element. */
  public String text() {
    return String.join("", texts);
  }

  /** The text of the first such child, and empty if there is none. */
  public String text(String child) {
    return first(child).map(Element::text).orElse("");
  }

  /** The element by itself, declaring every namespace that it uses. */
  public String toXml() {
    return Xml.fragment(xml -> write(xml, true));
  }

  private void write(XMLStreamWriter xml, boolean isRoot) throws XMLStreamException {
    // Windows reads WebDAV's own elements only if they have a prefix.
    if (namespace.equals(DAV)) {
      xml.writeStartElement("D", name, DAV);
    } else {
      xml.writeStartElement(name);
      xml.writeAttribute("xmlns", namespace);
    }
    if (isRoot) {
      xml.writeNamespace("D", DAV);
    }
    int prefixes = 0;
    for (Map.Entry<QName, String> attribute : attributes.entrySet()) {
      String uri = attribute.getKey().getNamespaceURI();
      String prefix = uri.isEmpty() ? "" : "xml:";
      if (!uri.isEmpty() && !uri.equals(XMLConstants.XML_NS_URI)) {
        xml.writeAttribute("xmlns:a" + prefixes, uri);
        prefix = "a" + prefixes++ + ":";
      }
      xml.writeAttribute(prefix + attribute.getKey().getLocalPart(), attribute.getValue());
    }
    for (int i = 0; i < texts.size(); i++) {
      xml.writeCharacters(Xml.legal(texts.get(i)));
      if (i < children.size()) {
        children.get(i).write(xml, false);
      }
    }
    xml.writeEndElement();
  }

  private static Element read(XMLStreamReader xml, int depth) throws XMLStreamException {
    if (depth > MAX_DEPTH) {
      throw new InvalidInputException("XML may nest at most " + MAX_DEPTH + " deep");
    }
    String namespace = requireNonNullElse(xml.getNamespaceURI(), "");
    String name = xml.getLocalName();
    Map<QName, String> attributes = new LinkedHashMap<>();
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      attributes.put(xml.getAttributeName(i), xml.getAttributeValue(i));
    }
    List<String> texts = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    List<Element> children = new ArrayList<>();
    for (int event = xml.next(); event != XMLStreamConstants.END_ELEMENT; event = xml.next()) {
      if (event == XMLStreamConstants.START_ELEMENT) {
        texts.add(text.toString());
        text.setLength(0);
        children.add(read(xml, depth + 1));
      } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
        text.append(xml.getText());
      }
    }
    texts.add(text.toString());
    return new Element(namespace, name, attributes, texts, children);
  }
}
