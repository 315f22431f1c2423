package dev.countersign.cli.storage;

import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Location;

/** Folders are only a convention: names that share a start which ends in a slash. */
final class Names {
  private Names() {}

  static boolean isFolder(Location location) {
    return location.name().isEmpty() || location.name().endsWith("/");
  }

  static Location asFolder(Location location) {
    return isFolder(location) ? location : location.withName(location.name() + "/");
  }

  static Location inside(Location folder, String relativeName) {
    if (folder.container().isEmpty()) {
      throw Failure.usage(folder.path() + " is an account; objects go into a container");
    }
    return folder.withName(asFolder(folder).name() + relativeName);
  }

  /** A destination that is a folder takes the object under its own name. */
  static Location destination(Location given, String ownName) {
    return isFolder(given) ? inside(given, ownName) : given;
  }

  static boolean contains(Location folder, Location other) {
    return folder.withName("").equals(other.withName(""))
        && other.name().startsWith(asFolder(folder).name());
  }

  /** The last part of the name, or the container's name. */
  static String last(Location location) {
    String path = location.path().replaceFirst("/\\z", "");
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
