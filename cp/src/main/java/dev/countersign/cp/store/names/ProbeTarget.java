package dev.countersign.cp.store.names;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Upload;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.List;

/** The few calls with which a store is tried out. They pass names on unchecked. */
public interface ProbeTarget {
  Uni<List<String>> containers();

  Uni<?> makeContainer(Name container);

  Uni<?> deleteContainer(Name container);

  Uni<?> put(Name name, Upload upload);

  Uni<Boolean> exists(Name name);

  Uni<Buffer> read(Name name);

  /** The whole names in a folder: those directly in it, or with {@code deep} all objects below. */
  Uni<List<String>> list(Name folder, boolean deep);

  /** Deletes an object, and says whether that left no old version of it. */
  Uni<Boolean> erase(Name name);

  /** Whether the container would keep what a probe writes, even after it is deleted. */
  Uni<Boolean> keepsDeleted(Name container);
}
