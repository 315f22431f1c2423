package dev.countersign.cp.store;

import java.util.Optional;

/**
 * What a delete did.
 *
 * @param found whether there was an object to delete
 * @param markerId the version id of the delete marker that it left, in a container with versions
 */
public record Deletion(boolean found, Optional<String> markerId) {
  public static final Deletion NOTHING = unmarked(false);

  public static Deletion unmarked(boolean found) {
    return new Deletion(found, Optional.empty());
  }
}
