package dev.countersign.cp.xml;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes small XML documents. */
public final class Xml {
  public static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  public static final String MEDIA_TYPE = "application/xml; charset=utf-8";

  private static final Pattern ILLEGAL =
      Pattern.compile("[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ufffe\\uffff]");

  public interface Body {
    void write(XMLStreamWriter xml) throws XMLStreamException;
  }

  private Xml() {}

  public static String document(String root, Body body) {
    return DECLARATION
        + fragment(
            xml -> {
              xml.writeStartElement(root);
              body.write(xml);
            });
  }

  /** One element with no declaration before it. What the body leaves open is closed. */
  public static String fragment(Body body) {
    StringWriter text = new StringWriter();
    try {
      XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
      body.write(xml);
      xml.writeEndDocument();
      xml.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException("could not write XML to memory", e);
    }
    return text.toString();
  }

  /** Writes an element that holds only this value. */
  public static void element(XMLStreamWriter xml, String name, Object value)
      throws XMLStreamException {
    xml.writeStartElement(name);
    xml.writeCharacters(legal(value.toString()));
    xml.writeEndElement();
  }

  /**
   * Writes each member of the object as an element, and a list as one for each entry. Members whose
   * names start with {@code @} are attributes, and must come first.
   */
  public static void members(XMLStreamWriter xml, JsonNode object) throws XMLStreamException {
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      if (member.getKey().startsWith("@")) {
        xml.writeAttribute(member.getKey().substring(1), member.getValue().asText());
        continue;
      }
      for (JsonNode value :
          member.getValue().isArray() ? member.getValue() : List.of(member.getValue())) {
        xml.writeStartElement(member.getKey());
        members(xml, value);
        xml.writeCharacters(legal(value.asText()));
        xml.writeEndElement();
      }
    }
  }

  /** Replaces the characters that no XML document can hold. */
  static String legal(String text) {
    return ILLEGAL.matcher(text).replaceAll("\ufffd");
  }
}
