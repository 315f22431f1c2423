package dev.countersign.cp.door.swift;

import dev.countersign.cp.door.Etags;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.xml.Xml;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.jspecify.annotations.Nullable;

/** One entry of a listing, as Swift shows it. */
sealed interface ListingEntry extends Answer {
  static ListingEntry of(Entry entry) {
    if (entry instanceof Entry.OfContainer container) {
      return new OfContainer(
          container.name(),
          container.totals().objects(),
          container.totals().bytes(),
          Timestamps.listed(container.modified()));
    }
    if (entry instanceof Entry.OfObject object) {
      return OfObject.of(object);
    }
    return new Subdir(entry.name());
  }

  /** {@code parent} is the account or the container that is listed. */
  void writeXml(XMLStreamWriter xml, Name parent) throws XMLStreamException;

  @RegisterForReflection
  record OfContainer(String name, long count, long bytes, String lastModified)
      implements ListingEntry {
    @Override
    public void writeXml(XMLStreamWriter xml, Name parent) throws XMLStreamException {
      xml.writeStartElement("container");
      Xml.element(xml, "name", name);
      Xml.element(xml, "count", count);
      Xml.element(xml, "bytes", bytes);
      Xml.element(xml, "last_modified", lastModified);
      xml.writeEndElement();
    }
  }

  /**
   * An object, where a static large one has the size of its whole.
   *
   * @param sloEtag the ETag of a static large object's whole, which Swift leaves out of XML
   */
  @RegisterForReflection
  record OfObject(
      String name,
      String hash,
      long bytes,
      String contentType,
      String lastModified,
      @Nullable String sloEtag)
      implements ListingEntry {
    static OfObject of(Entry.OfObject object) {
      return new OfObject(
          object.name(),
          object.etag(),
          object.readSize(),
          object.contentType().replace("; ", ";"),
          Timestamps.listed(object.modified()),
          object.whole().map(whole -> Etags.quoted(whole.etag())).orElse(null));
    }

    @Override
    public void writeXml(XMLStreamWriter xml, Name parent) throws XMLStreamException {
      xml.writeStartElement("object");
      Xml.element(xml, "name", name);
      Xml.element(xml, "hash", hash);
      Xml.element(xml, "bytes", bytes);
      Xml.element(xml, "content_type", contentType);
      Xml.element(xml, "last_modified", lastModified);
      xml.writeEndElement();
    }
  }

  @RegisterForReflection
  record Subdir(String subdir) implements ListingEntry {
    @Override
    public void writeXml(XMLStreamWriter xml, Name parent) throws XMLStreamException {
      xml.writeStartElement("subdir");
      xml.writeAttribute("name", subdir);
      if (!parent.isAccount()) {
        Xml.element(xml, "name", subdir);
      }
      xml.writeEndElement();
    }
  }
}
