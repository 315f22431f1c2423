package dev.countersign.cp.objects.dav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Subtree;
import java.time.Instant;

/**
 * A write lock (RFC 4918 section 7).
 *
 * @param deep whether it also covers all that lies below its root
 * @param owner the client's {@code owner} element, or empty
 */
public record Lock(
    String token, Name root, boolean deep, boolean exclusive, String owner, Instant expiresAt) {
  boolean covers(Name name) {
    return deep
        ? Subtree.of(root).contains(Subtree.of(name))
        : Subtree.of(root).equals(Subtree.of(name));
  }

  /** Whether its token is needed to add or remove this name, which changes the folder above. */
  boolean protects(Name name) {
    return covers(name) || covers(name.parent());
  }

  boolean conflictsWith(Lock other) {
    return (exclusive || other.exclusive) && (covers(other.root) || other.covers(root));
  }
}
