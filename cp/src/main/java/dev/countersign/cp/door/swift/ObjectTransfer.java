package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Conditions;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.door.Ranges;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.Copies;
import dev.countersign.cp.objects.Moves;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.objects.Transfer;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.MetadataLimits;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.store.Version;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.RequestBody;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;

/** COPY, MOVE, and PUT with {@code X-Copy-From}. */
@Singleton
class ObjectTransfer {
  static final String COPY_FROM = "X-Copy-From";

  private static final String DESTINATION = "Destination";

  private final Access access;
  private final Reads reads;
  private final Copies copies;
  private final Moves moves;
  private final InstantSource clock;

  ObjectTransfer(Access access, Reads reads, Copies copies, Moves moves, InstantSource clock) {
    this.access = access;
    this.reads = reads;
    this.copies = copies;
    this.moves = moves;
    this.clock = clock;
  }

  Uni<?> copyFrom(SwiftRequest request) {
    return copy(request, transfer(request, otherEnd(request, COPY_FROM), request.name()));
  }

  Uni<?> copyTo(SwiftRequest request) {
    return copy(request, transfer(request, request.name(), otherEnd(request, DESTINATION)));
  }

  Uni<?> move(SwiftRequest request) {
    if (request.header("Range").isPresent()) {
      throw new InvalidInputException("a move takes the whole object, so it cannot have a Range");
    }
    Transfer transfer = transfer(request, request.name(), otherEnd(request, DESTINATION));
    return run(
        request,
        transfer,
        transfer.moveNeeds(),
        Reads.View.STORED_MANIFEST,
        (permit, content) -> moves.move(permit, transfer, content.stored()));
  }

  private Uni<?> copy(SwiftRequest request, Transfer transfer) {
    Reads.View view =
        request.query().get("multipart-manifest").equals("get")
            ? Reads.View.RAW_MANIFEST
            : Reads.View.JOINED;
    return run(
        request,
        transfer,
        transfer.copyNeeds(),
        view,
        (permit, content) -> copies.copy(permit, transfer, content, range(request, content)));
  }

  private Uni<?> run(
      SwiftRequest request,
      Transfer transfer,
      List<Need> needs,
      Reads.View view,
      BiFunction<Permit, Content, Uni<ObjectInfo>> action) {
    BiFunction<Permit, Content, Uni<ObjectInfo>> actAndAnswer =
        (permit, source) -> {
          Conditions.of(request.http()).requireUnchanged(source);
          Attributes former = source.stored().attributes();
          MetadataLimits.checkChange(former.headers(), transfer.attributes(former).headers());
          return action
              .apply(permit, source)
              .invoke(result -> answer(request, source.stored(), result));
        };
    return access
        .require(request.caller(), needs)
        .chain(
            permit ->
                reads.read(
                    permit,
                    transfer.source(),
                    request.versionId(),
                    view,
                    source -> actAndAnswer.apply(permit, source)));
  }

  private static void answer(SwiftRequest request, ObjectInfo source, ObjectInfo result) {
    MultiMap headers = request.response().headers();
    headers
        .set("X-Copied-From-Account", PercentCoding.encode(source.name().account()))
        .set("X-Copied-From", PercentCoding.encodePath(source.name().inAccount().substring(1)))
        .set("X-Copied-From-Last-Modified", Timestamps.http(source.modified()));
    if (request.versionId().isPresent() || !source.versionId().equals(Version.NULL_ID)) {
      headers.set("X-Copied-From-Version-Id", source.versionId());
    }
    // Not Content-Encoding and the like, which would seem to describe this empty answer.
    Map<String, String> metadata = new TreeMap<>(result.attributes().headers());
    metadata.keySet().removeIf(name -> !name.startsWith(Attributes.METADATA_PREFIX));
    MetadataHeaders.write(headers, "", metadata);
    ObjectHeaders.describeExpiry(headers, result.attributes());
    ObjectHeaders.answerCreated(request, result);
  }

  private Transfer transfer(SwiftRequest request, Name source, Name destination) {
    if (RequestBody.declaredLength(request.http()).orElse(0) > 0) {
      throw new InvalidInputException("a copy or a move takes no request body");
    }
    boolean fresh = request.header("X-Fresh-Metadata").filter(SwiftRequest::isTrue).isPresent();
    return new Transfer(
        source,
        destination,
        ObjectHeaders.changes(request, clock.instant()),
        fresh,
        ObjectHeaders.precondition(request));
  }

  private static ByteRange range(SwiftRequest request, Content content) {
    List<ByteRange> ranges =
        request
            .header("Range")
            .map(header -> Ranges.parse(header, content.size()))
            .orElse(List.of());
    if (ranges.size() > 1) {
      throw new InvalidInputException("a copy takes at most one range");
    }
    return ranges.isEmpty() ? ByteRange.all(content.size()) : ranges.get(0);
  }

  private static Name otherEnd(SwiftRequest request, String header) {
    String account =
        request.header(header + "-Account").map(Name::decode).orElse(request.name().account());
    return request
        .header(header)
        .map(path -> Name.within(account, Name.decode(path)))
        .filter(Name::isObject)
        .orElseThrow(
            () ->
                new Problem(412, header + " must have the form container/object, percent-encoded"));
  }
}
