package dev.countersign.cp.door;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.Reads;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.function.Function;

/** Reads objects for the doors that know no manifests: S3, WebDAV and the pages. */
@Singleton
public class WholeObjects {
  private final Access access;
  private final Reads reads;

  WholeObjects(Access access, Reads reads) {
    this.access = access;
    this.reads = reads;
  }

  /** Answers a GET or a HEAD, with the headers that the door makes of the content. */
  public Uni<Void> answer(
      RoutingContext context, Caller caller, Name name, Function<Content, MultiMap> headers) {
    Conditions conditions = Conditions.of(context.request()).asInRfc9110();
    return read(
        caller,
        name,
        content -> Downloads.answer(context, content, headers.apply(content), conditions));
  }

  /** As {@link Reads#read}, if the caller may read the object. */
  public <T> Uni<T> read(Caller caller, Name name, Function<Content, Uni<T>> use) {
    return read(caller, name, Optional.empty(), use);
  }

  public <T> Uni<T> read(
      Caller caller, Name name, Optional<String> versionId, Function<Content, Uni<T>> use) {
    return access
        .require(caller, Operation.READ, name)
        .chain(
            permit ->
                reads.read(permit, name, versionId, Reads.View.JOINED, use.compose(Etags::marked)));
  }
}
