package dev.countersign.cp.store.swift;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.Version.DeleteMarker;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * Objects in a Swift backend. Swift is never left to follow a manifest or a symlink, which it would
 * do with the CP's full rights.
 */
record SwiftObjects(SwiftLink swift, Outbound link) {
  private static final String UNFOLLOWED = "?multipart-manifest=get&symlink=get";
  private static final long IN_ONE_PIECE_BYTES = 64 * 1024;

  Uni<Optional<ObjectInfo>> find(Name name) {
    return swift
        .send("HEAD", path(name) + UNFOLLOWED)
        .chain(
            reply ->
                reply.status() == 404
                    ? Uni.createFrom().item(Optional.empty())
                    : current(name, swift.succeeded(reply, NoSuchObject::new)).map(Optional::of));
  }

  /** Swift answers 400 for any id in a container that has never had versions. */
  Uni<Optional<Version>> findVersion(Name name, String id) {
    return swift
        .send("HEAD", path(name) + UNFOLLOWED + SwiftVersion.parameter(id))
        .chain(
            reply -> {
              if (reply.status() == 404 && SwiftVersion.idIn(reply).equals(id)) {
                Version marker = new DeleteMarker(name, id, SwiftVersion.madeAt(id));
                return Uni.createFrom().item(Optional.of(marker));
              }
              // A Swift without object versioning ignores the id, and answers for the object.
              boolean isMissing =
                  reply.status() == 404
                      || reply.status() == 400
                      || !SwiftVersion.idIn(swift.succeeded(reply, NoSuchObject::new)).equals(id);
              return isMissing
                  ? Uni.createFrom().item(Optional.<Version>empty())
                  : describe(name, id, reply, reply).map(Optional::<Version>of);
            });
  }

  Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    SwiftVersion version = SwiftVersion.of(object);
    String target = path(object.name()) + UNFOLLOWED + SwiftVersion.parameter(version.id());
    return RemoteStores.read(
        link,
        new ObjectInfo(
            object.name(),
            version.etag(),
            object.size(),
            object.etag(),
            object.modified(),
            object.attributes()),
        ranges,
        headers -> swift.send("GET", target, call -> call.with(headers).streamed()));
  }

  Uni<ObjectInfo> put(Name name, Upload upload) {
    Map<String, String> headers = SwiftHeaders.of(upload.attributes());
    if (upload.precondition().requiresAbsence()) {
      headers.put("If-None-Match", "*");
    }
    String path = path(name);
    // Swift would apply If-None-Match to a copy's source.
    Optional<ObjectInfo> source =
        upload
            .copyableSource()
            .filter(object -> !object.attributes().isManifest() && upload.precondition().isNone());
    AtomicLong size = new AtomicLong(source.map(ObjectInfo::size).orElse(0L));
    Uni<Reply> sent;
    PendingDigests pending = new PendingDigests(upload, headers);
    if (upload.attributes().whole().isPresent()) {
      sent =
          upload
              .body()
              .collect()
              .in(Buffer::buffer, Buffer::appendBuffer)
              .chain(
                  stored ->
                      swift.send(
                          "PUT",
                          path + "?multipart-manifest=put",
                          call -> call.with(headers).sending(asUploaded(stored))))
              .invoke(
                  reply ->
                      refuseIf(
                          reply.status() == 400 && upload.source().isPresent(),
                          SwiftObjects::segmentsChanged));
    } else if (source.isPresent()) {
      SwiftVersion version = SwiftVersion.of(source.get());
      SwiftDigests.add(headers, source.get().digests(), version.etag());
      sent =
          swift
              .send(
                  "PUT",
                  path + UNFOLLOWED + SwiftVersion.parameter(version.id()),
                  call ->
                      call.with(headers)
                          .with("X-Fresh-Metadata", "true")
                          .with("X-Copy-From", RemoteStores.path(source.get().name()))
                          .with("If-Match", version.etag()))
              .invoke(
                  reply ->
                      refuseIf(reply.status() == 412 || reply.status() == 404, ObjectChanged::new));
    } else {
      upload.expectedEtag().ifPresent(etag -> headers.put("ETag", etag.toLowerCase(Locale.ROOT)));
      Multi<Buffer> body =
          pending.watching(upload.body()).invoke(chunk -> size.addAndGet(chunk.length()));
      sent =
          payload(name, upload.withBody(body), size)
              .invoke(pending::addIfKnown)
              .chain(
                  payload -> swift.send("PUT", path, call -> call.with(headers).sending(payload)))
              .call(
                  reply ->
                      reply.isSuccess() ? postDigests(path, pending) : Uni.createFrom().voidItem());
    }
    Uni<Reply> answered =
        upload.precondition().requiresAbsence()
            ? sent.call(reply -> discardIfRefused(name, reply))
            : sent;
    return answered.map(
        reply -> {
          refuseIf(
              reply.status() == 412 && upload.precondition().requiresAbsence(), AlreadyExists::new);
          refuseIf(reply.status() == 422, ChecksumMismatch::new);
          String etag =
              RemoteStores.version(swift.succeeded(reply, NoSuchContainer::new).header("ETag"));
          SwiftVersion made = new SwiftVersion(etag, SwiftVersion.idIn(reply));
          return new ObjectInfo(
                  name,
                  made.handle(),
                  size.get(),
                  etag,
                  RemoteStores.date(reply.header("Last-Modified")),
                  upload.attributes(),
                  SwiftDigests.read(header -> headers.getOrDefault(header, ""), etag, size.get()))
              .asVersion(made.versionId(), Protection.NONE);
        });
  }

  Uni<Reply> removeVersion(Name name, String versionId) {
    return swift
        .send("DELETE", path(name) + "?version-id=" + versionId)
        .map(reply -> reply.status() == 404 ? reply : swift.succeeded(reply, ObjectChanged::new));
  }

  /** Points the name's symlink at an old version. */
  Uni<Reply> makeCurrent(Name name, String versionId) {
    return swift
        .send("PUT", path(name) + "?version-id=" + versionId, call -> call.sending(Payload.of("")))
        .map(reply -> swift.succeeded(reply, ObjectChanged::new));
  }

  /** Swift changes a version's metadata in place. So where it keeps versions, a new one is made. */
  Uni<Void> update(ObjectInfo object, Attributes attributes) {
    Uni<Boolean> isKept =
        object.versionId().equals(Version.NULL_ID)
            ? swift
                .head(object.name().containerName())
                .map(head -> head.header(SwiftVersions.ENABLED).equalsIgnoreCase("true"))
            : Uni.createFrom().item(true);
    return isKept
        .call(kept -> kept ? copyOntoItself(object, attributes) : post(object, attributes))
        .replaceWithVoid();
  }

  Uni<Deletion> delete(Name name) {
    return swift
        .send("DELETE", path(name))
        .map(
            reply ->
                new Deletion(
                    reply.status() != 404 && swift.succeeded(reply, NoSuchObject::new).isSuccess(),
                    Optional.of(SwiftVersion.idIn(reply)).filter(id -> !id.isEmpty())));
  }

  /** Swift stores a version before it looks at the condition, and keeps it if that fails. */
  private Uni<?> discardIfRefused(Name name, Reply reply) {
    String id = SwiftVersion.idIn(reply);
    return reply.status() == 412 && !id.isEmpty()
        ? removeVersion(name, id)
        : Uni.createFrom().voidItem();
  }

  /** The object is stored by now, so a failure here only leaves it without its digests. */
  private Uni<?> postDigests(String path, PendingDigests pending) {
    return pending
        .remaining()
        .map(
            headers ->
                swift.send("POST", path, call -> call.with(headers)).onFailure().recoverWithNull())
        .orElseGet(() -> Uni.createFrom().nullItem());
  }

  private Uni<?> post(ObjectInfo object, Attributes attributes) {
    Map<String, String> headers = SwiftHeaders.of(attributes);
    SwiftDigests.add(headers, object.digests(), object.etag());
    return swift
        .send("POST", path(object.name()), call -> call.with(headers))
        .invoke(reply -> swift.succeeded(reply, NoSuchObject::new));
  }

  private Uni<?> copyOntoItself(ObjectInfo object, Attributes attributes) {
    Multi<Buffer> bytes = read(object, List.of(ByteRange.all(object.size())));
    return put(
        object.name(),
        new Upload(
            attributes,
            bytes,
            OptionalLong.of(object.size()),
            Optional.empty(),
            Precondition.NONE,
            Optional.of(object)));
  }

  /**
   * In a container that keeps versions, an object is a symlink to its newest one. That is asked for
   * by the object's own name, so that no link can lead to another object.
   */
  private Uni<ObjectInfo> current(Name name, Reply head) {
    String id = isSymlink(head) ? SwiftVersion.idIn(head) : "";
    if (id.isEmpty()) {
      return describe(name, "", head, head);
    }
    return swift
        .send("HEAD", path(name) + UNFOLLOWED + SwiftVersion.parameter(id))
        .chain(version -> describe(name, id, head, swift.succeeded(version, ObjectChanged::new)));
  }

  /** The expiry is that of {@code named}, which may be a link to {@code stored}. */
  private Uni<ObjectInfo> describe(Name name, String id, Reply named, Reply stored) {
    if (isSymlink(stored)) {
      throw new Conflict("this is a symlink in the store, and symlinks are not followed");
    }
    long size = length(stored);
    String etag = RemoteStores.taggedVersion(link, stored);
    Optional<Instant> expiry = SwiftHeaders.expiry(named);
    Uni<Attributes> attributes =
        stored.header("X-Static-Large-Object").equalsIgnoreCase("true")
            ? wholeOf(name, id, stored)
                .map(
                    whole ->
                        SwiftHeaders.attributes(
                            whole,
                            expiry,
                            Optional.of(
                                new Attributes.Whole(
                                    length(whole), RemoteStores.version(whole.header("ETag"))))))
            : Uni.createFrom().item(SwiftHeaders.attributes(stored, expiry, Optional.empty()));
    SwiftVersion version = new SwiftVersion(etag, id);
    return attributes.map(
        found ->
            new ObjectInfo(
                    name,
                    version.handle(),
                    size,
                    etag,
                    SwiftHeaders.timestamp(stored),
                    found,
                    SwiftDigests.read(stored::header, etag, size))
                .asVersion(version.versionId(), Protection.NONE));
  }

  /** Swift tells the whole's size and ETag from the manifest alone, without opening a segment. */
  private Uni<Reply> wholeOf(Name name, String id, Reply manifest) {
    return swift
        .send("HEAD", path(name) + "?symlink=get" + SwiftVersion.parameter(id))
        .map(reply -> swift.succeeded(reply, ObjectChanged::new))
        .invoke(
            reply ->
                refuseIf(
                    !reply.header("X-Timestamp").equals(manifest.header("X-Timestamp")),
                    ObjectChanged::new));
  }

  private long length(Reply head) {
    if (!head.header("Content-Length").matches("[0-9]{1,18}")) {
      throw link.unexpected("it gave no Content-Length for an object");
    }
    return head.number("Content-Length");
  }

  private static boolean isSymlink(Reply head) {
    return head.headers().contains("X-Symlink-Target");
  }

  private static String path(Name name) {
    LegacyVersions.refuseIfArchived(name.object());
    return RemoteStores.path(name);
  }

  /**
   * Where it keeps versions, Swift 2.30 stores a body that breaks off before its Content-Length as
   * if it were whole. It does notice a missing last chunk.
   */
  private Uni<Payload> payload(Name name, Upload upload, AtomicLong sent) {
    long length = upload.length().orElse(0);
    if (length <= IN_ONE_PIECE_BYTES) {
      return RemoteStores.payload(upload);
    }
    Multi<Buffer> whole =
        upload
            .body()
            .onCompletion()
            .call(
                () ->
                    sent.get() == length
                        ? Uni.createFrom().voidItem()
                        : Uni.createFrom().failure(Payload.wrongLength()));
    return swift
        .send("HEAD", RemoteStores.path(name.containerName()))
        .map(
            container ->
                container.isSuccess() && !container.headers().contains(SwiftVersions.ENABLED))
        .map(
            noticesShortBody ->
                Payload.once(whole, noticesShortBody ? upload.length() : OptionalLong.empty()));
  }

  /** Swift takes a manifest in another form than it stores. */
  private static Payload asUploaded(Buffer stored) {
    ArrayNode segments = Json.array();
    for (JsonNode entry : Json.parse(stored.getBytes())) {
      ObjectNode segment = entry.<ObjectNode>deepCopy().retain("data", "range");
      segments.add(
          entry.has("data")
              ? segment
              : segment
                  .put("path", entry.path("name").asText())
                  .put("etag", entry.path("hash").asText())
                  .put("size_bytes", entry.path("bytes").asLong()));
    }
    return Payload.of(segments.toString());
  }

  private static Failure segmentsChanged() {
    return new Conflict(
        "Swift stores a manifest only if its segments are the current objects, and one has been replaced or deleted; restore that first");
  }

  private static void refuseIf(boolean condition, Supplier<Failure> failure) {
    if (condition) {
      throw failure.get();
    }
  }
}
