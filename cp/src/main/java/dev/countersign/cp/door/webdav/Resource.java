package dev.countersign.cp.door.webdav;

import dev.countersign.cp.door.Etags;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.dav.DeadProperties;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ObjectInfo;
import java.time.Instant;
import java.util.Optional;

/** A file or a folder that exists. A folder's name ends in a slash, and it has no ETag. */
record Resource(Name name, long size, String etag, String contentType, Optional<Instant> modified) {
  static Resource folder(Name name) {
    return new Resource(name, 0, "", "", Optional.empty());
  }

  static Resource of(Content content) {
    ObjectInfo object = content.stored();
    return new Resource(
        object.name(),
        content.size(),
        Etags.marked(content).etag(),
        object.attributes().contentType(),
        Optional.of(object.modified()));
  }

  /** An entry in the listing of this account or container. */
  static Resource of(Name parent, Entry entry) {
    if (entry instanceof Entry.OfContainer container) {
      return new Resource(
          new Name(parent.account(), entry.name(), ""),
          0,
          "",
          "",
          Optional.of(container.modified()));
    }
    Name name = parent.withObject(entry.name());
    return entry instanceof Entry.OfObject object && !name.isFolder()
        ? new Resource(
            name,
            object.readSize(),
            Etags.marked(object),
            object.contentType(),
            Optional.of(object.modified()))
        : folder(name);
  }

  DeadProperties.Version version() {
    return new DeadProperties.Version(name, etag);
  }

  boolean isFolder() {
    return name.isFolder();
  }
}
