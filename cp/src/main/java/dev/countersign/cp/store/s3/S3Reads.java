package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.sidecar.Backend.Item;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Looks objects up, and reads them. */
record S3Reads(S3Link s3, Outbound link) {
  /**
   * Google's store unpacks what was stored as gzip, and gives no length, unless it is sent this.
   */
  private static final Map<String, String> AS_STORED = Map.of("Accept-Encoding", "gzip");

  Uni<Optional<Item>> find(Name name) {
    return head(name, Map.of()).map(reply -> item(name, reply));
  }

  Uni<Reply> head(Name name, Map<String, String> parameters) {
    return s3.send("HEAD", name, parameters)
        .chain(
            reply ->
                reply.isSuccess() && !hasLength(reply)
                    ? s3.send("HEAD", name, parameters, call -> call.with(AS_STORED))
                    : Uni.createFrom().item(reply));
  }

  Optional<Item> item(Name name, Reply head) {
    return head.status() == 404 || S3Deletes.isImpliedFolder(name, head)
        ? Optional.empty()
        : Optional.of(describe(name, head));
  }

  Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    boolean isGzip = "gzip".equalsIgnoreCase(object.attributes().headers().get("content-encoding"));
    Map<String, String> coding = isGzip ? AS_STORED : Map.of();
    return RemoteStores.read(
        link,
        object,
        ranges,
        headers ->
            new VersionCalls(s3)
                .send("GET", object, call -> call.with(headers).with(coding).streamed())
                .map(VersionCalls.Reached::reply)
                .map(reply -> reply.status() == 403 ? s3.succeeded(reply) : reply));
  }

  private Item describe(Name name, Reply head) {
    if (head.status() == 400) {
      throw new Invalid("the store refuses this name, or wants a key of the object's own (SSE-C)");
    }
    String version = RemoteStores.version(s3.succeeded(head).header("ETag"));
    if (!hasLength(head) || version.isEmpty()) {
      throw link.unexpected("it gave no Content-Length or no ETag for an object");
    }
    // The ETag is no MD5 if the object came in parts, or is encrypted with a key other than S3's.
    boolean isMd5 =
        version.matches("[0-9a-f]{32}")
            && head.header(InheritedHeaders.ENCRYPTION).matches("|AES256");
    return new Item(
        name.object(),
        version,
        head.number("Content-Length"),
        RemoteStores.date(head.header("Last-Modified")),
        isMd5 ? version : "",
        Optional.of(S3Headers.attributes(head)),
        VersionCalls.idIn(head),
        ProtectionHeaders.in(s3, head));
  }

  private static boolean hasLength(Reply head) {
    return head.header("Content-Length").matches("[0-9]{1,18}");
  }
}
