package dev.countersign.cp.xml;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.StringWriter;
import java.util.Map;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes small XML documents. */
public final class Xml {
  public interface Body {
    void write(XMLStreamWriter xml) throws XMLStreamException;
  }

  private Xml() {}

  public static String document(String root, Body body) {
    StringWriter text = new StringWriter().append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    try {
      XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
      xml.writeStartElement(root);
      body.write(xml);
      xml.writeEndDocument();
      xml.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException("could not write XML to memory", e);
    }
    return text.toString();
  }

  /** Writes each member of the object as an element that holds its value. */
  public static void members(XMLStreamWriter xml, JsonNode object) throws XMLStreamException {
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      xml.writeStartElement(member.getKey());
      xml.writeCharacters(member.getValue().asText());
      xml.writeEndElement();
    }
  }
}
