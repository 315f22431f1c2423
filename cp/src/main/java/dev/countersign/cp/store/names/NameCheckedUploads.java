package dev.countersign.cp.store.names;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.Upload;
import io.smallrye.mutiny.Uni;
import java.util.function.Function;

/**
 * A backend's uploads, under the names that a put would have.
 *
 * @param target checks a name that is to be written, and gives the store's spelling of it
 */
record NameCheckedUploads(BackendUploads uploads, Function<Name, Uni<Name>> target)
    implements BackendUploads {
  @Override
  public Uni<String> start(Name name, Upload object) {
    return target.apply(name).chain(held -> uploads.start(held, object));
  }

  @Override
  public Uni<Assembly.Part> putPart(Name name, String uploadId, int number, Upload content) {
    return target.apply(name).chain(held -> uploads.putPart(held, uploadId, number, content));
  }

  @Override
  public Uni<Void> abort(Name name, String uploadId) {
    return target.apply(name).chain(held -> uploads.abort(held, uploadId));
  }
}
