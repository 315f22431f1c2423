package dev.countersign.cp.name;

import dev.countersign.protocol.InvalidInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * What a guard is set on, as its key in the table: {@code a/}, {@code a/c/}, {@code a/c/folder/} or
 * {@code a/c/object}. A key that ends in a slash covers every name that starts with it.
 */
public record Scope(String key) {
  /** Bounds the look-ups for one name, however many slashes it holds. */
  public static final int MAX_FOLDER_DEPTH = 32;

  /** The scope of a guard set on exactly this name. */
  public static Scope of(Name name) {
    if (name.object().endsWith("/")
        && name.object().chars().filter(c -> c == '/').count() > MAX_FOLDER_DEPTH) {
      throw new InvalidInputException(
          "a guarded folder may lie at most " + MAX_FOLDER_DEPTH + " folders deep");
    }
    return new Scope(name.path());
  }

  /** The object's own scope. A name that ends in a slash has none: that key is the folder's. */
  public static Optional<Scope> ofObject(Name name) {
    String key = name.path();
    return key.endsWith("/") ? Optional.empty() : Optional.of(new Scope(key));
  }

  /** The folders, container and account that hold the name, narrowest first. */
  public static List<Scope> around(Name name) {
    String key = name.path();
    List<Scope> scopes = new ArrayList<>();
    int limit = MAX_FOLDER_DEPTH + 2;
    for (int slash = key.indexOf('/');
        slash >= 0 && scopes.size() < limit;
        slash = key.indexOf('/', slash + 1)) {
      scopes.add(new Scope(key.substring(0, slash + 1)));
    }
    Collections.reverse(scopes);
    return scopes;
  }

  /** This scope, which lies in some spelling of the folder, under the given one. */
  public Scope respelt(Name folder) {
    int depth = folder.path().split("/", -1).length;
    return new Scope(folder.path() + key.split("/", depth)[depth - 1]);
  }

  public String account() {
    return key.substring(0, key.indexOf('/'));
  }

  public Name name() {
    return Name.parse(key);
  }
}
