package dev.countersign.cli.storage;

import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Entry;
import dev.countersign.client.Location;
import dev.countersign.client.Storage;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Set;

/** Asks the CP whether a name is an object's or a folder's. What may not be seen is not there. */
public record Lookups(Storage storage) {
  private static final Set<CountersignException.Kind> UNSEEN =
      EnumSet.of(
          CountersignException.Kind.NOT_FOUND,
          CountersignException.Kind.DENIED,
          CountersignException.Kind.NOT_SIGNED_IN,
          CountersignException.Kind.CONFLICT,
          CountersignException.Kind.INVALID);

  @FunctionalInterface
  interface Request<T> {
    T send() throws IOException;
  }

  public boolean exists(Location location) throws IOException {
    return holds(() -> Names.isFolder(location) ? storage.holdsAny(location) : isObject(location));
  }

  boolean isContainer(Location container) throws IOException {
    return holds(
        () -> {
          storage.holdsAny(container);
          return true;
        });
  }

  /** Adds the slash to the name of a folder, unless an object has that name too. */
  Location resolve(Location given) throws IOException {
    return !Names.isFolder(given) && exists(Names.asFolder(given)) && !exists(given)
        ? Names.asFolder(given)
        : given;
  }

  /** Makes a request about one object, and if there is none, says when a folder has its name. */
  <T> T onObject(Location object, Request<T> request) throws IOException {
    try {
      return request.send();
    } catch (CountersignException e) {
      if (e.kind() == CountersignException.Kind.NOT_FOUND && !resolve(object).equals(object)) {
        throw new Failure(
            ExitCode.NOT_FOUND, object.path() + "/ is a folder; add -r for all that it holds");
      }
      throw e;
    }
  }

  private boolean isObject(Location location) throws IOException {
    Entry found = storage.stat(location);
    return found.bytes() > 0 || !found.contentType().startsWith("application/directory");
  }

  private static boolean holds(Request<Boolean> question) throws IOException {
    try {
      return question.send();
    } catch (CountersignException e) {
      if (UNSEEN.contains(e.kind())) {
        return false;
      }
      throw e;
    }
  }
}
