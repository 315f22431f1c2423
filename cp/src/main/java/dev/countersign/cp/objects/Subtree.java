package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;

/**
 * A name with all that lies below it. A file and a folder of the same name have the same one, as
 * they are one resource in WebDAV.
 *
 * @param key the name's path, always with a slash at its end; a {@link Name} may have no room for
 *     it
 */
public record Subtree(String key) {
  public static Subtree of(Name name) {
    return new Subtree(name.isFolder() ? name.path() : name.path() + "/");
  }

  public boolean contains(Subtree other) {
    return other.key.startsWith(key);
  }

  public boolean overlaps(Subtree other) {
    return contains(other) || other.contains(this);
  }

  /** The first key after all that lie in this subtree. A zero follows the slash in ASCII. */
  public String endKey() {
    return key.substring(0, key.length() - 1) + "0";
  }
}
