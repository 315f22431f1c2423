package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** A move for stores that cannot rename: a copy, and then a delete. */
public final class Relocation {
  private Relocation() {}

  public static Uni<ObjectInfo> byCopy(
      Store from,
      ObjectInfo source,
      Store to,
      Name destination,
      Attributes attributes,
      Precondition precondition) {
    Upload copy =
        new Upload(
            attributes,
            from.read(source, List.of(ByteRange.all(source.size()))),
            OptionalLong.of(source.size()),
            source.md5(),
            precondition,
            Optional.of(source));
    Uni<ObjectInfo> copied = to.put(destination, copy);
    return destination.equals(source.name())
        ? copied
        : copied.call(() -> deleteIfUnchanged(from, source));
  }

  /** Any failure here becomes a fault, since a refusal would say that nothing has happened. */
  private static Uni<?> deleteIfUnchanged(Store store, ObjectInfo source) {
    return store
        .deleteIfUnchanged(source)
        .onFailure()
        .transform(
            failure -> new Unavailable("the object was copied, but its old name may remain"));
  }
}
