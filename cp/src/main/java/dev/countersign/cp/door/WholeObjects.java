package dev.countersign.cp.door;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.objects.Retries;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.function.Function;

/** GET and HEAD at the doors that know no manifests: S3 and WebDAV. */
@Singleton
public class WholeObjects {
  private final Access access;
  private final Reads reads;

  WholeObjects(Access access, Reads reads) {
    this.access = access;
    this.reads = reads;
  }

  public Uni<Void> answer(
      RoutingContext context, Caller caller, Name name, Function<Content, MultiMap> headers) {
    Conditions conditions = Conditions.of(context.request()).withEtagOverDate();
    Function<Content, Uni<? extends Void>> send =
        content -> Downloads.answer(context, content, headers.apply(content), conditions);
    return access
        .require(caller, Operation.READ, name)
        .chain(
            permit ->
                Retries.whileChanging(
                    () ->
                        reads
                            .open(permit, name, Reads.View.JOINED)
                            .map(Etags::marked)
                            .chain(send)));
  }
}
