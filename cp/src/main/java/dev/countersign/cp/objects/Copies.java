package dev.countersign.cp.objects;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.Digesting;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;

/** Copies objects, so that both ends pass the same checks as any read and write. */
@Singleton
public class Copies {
  private final Writes writes;
  private final Overlaps overlaps;

  Copies(Writes writes, Overlaps overlaps) {
    this.overlaps = overlaps;
    this.writes = writes;
  }

  /** Copies a range of opened content. Opened as a raw manifest, a large object stays one. */
  public Uni<ObjectInfo> copy(Permit permit, Transfer transfer, Content content, ByteRange range) {
    return copy(permit, transfer, content, range, UnaryOperator.identity());
  }

  /**
   * Copies as S3 does: the copy has no parts, and its checksum is that of all its bytes.
   *
   * @param algorithm of that checksum; if empty, that of the source's
   */
  public Uni<ObjectInfo> copyAsOnePiece(
      Permit permit, Transfer transfer, Content content, Optional<ChecksumAlgorithm> algorithm) {
    Optional<Checksum> former = content.digests().checksum();
    Optional<ChecksumAlgorithm> wanted = algorithm.or(() -> former.map(Checksum::algorithm));
    boolean keeps =
        wanted.equals(former.filter(sum -> !sum.isComposite()).map(Checksum::algorithm));
    return copy(
        permit,
        transfer,
        content,
        ByteRange.all(content.size()),
        upload ->
            keeps
                ? upload.withDigesting(Digesting.known(Digests.of(former)))
                : upload.withChecksum(wanted.orElseThrow()));
  }

  private Uni<ObjectInfo> copy(
      Permit permit,
      Transfer transfer,
      Content content,
      ByteRange range,
      UnaryOperator<Upload> digested) {
    permit.check(Operation.READ, content.stored().name());
    Attributes attributes = transfer.attributes(content.stored().attributes());
    if (content.joined()) {
      attributes = attributes.withManifest(transfer.changes().segmentPrefix(), Optional.empty());
    }
    Optional<ObjectInfo> source = Optional.of(content.stored());
    boolean isAsStored =
        !content.joined() && range.length() == content.size() && attributes.whole().isEmpty();
    Upload upload =
        new Upload(
                attributes,
                content.read(List.of(range)),
                OptionalLong.of(range.length()),
                isAsStored ? content.stored().md5() : Optional.empty(),
                transfer.precondition(),
                isAsStored ? source : Optional.empty())
            .withProtection(transfer.protection());
    Uni<ObjectInfo> copied =
        attributes.whole().isPresent()
            ? writes.putManifest(permit, transfer.destination(), upload)
            : writes.put(permit, transfer.destination(), digested.apply(upload), EventType.COPY);
    return overlaps
        .refuse(content.stored().name(), transfer.destination())
        .chain(() -> copied)
        .onFailure(ChecksumMismatch.class)
        .transform(mismatch -> new ObjectDamaged());
  }
}
