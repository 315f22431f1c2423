package dev.countersign.cp.objects;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.protocol.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A copy or a move.
 *
 * @param freshMetadata take nothing from the source but its type
 * @param protection that of a copy, which never inherits its source's
 */
public record Transfer(
    Name source,
    Name destination,
    AttributeChanges changes,
    boolean freshMetadata,
    Precondition precondition,
    Protection protection) {
  public Transfer(
      Name source,
      Name destination,
      AttributeChanges changes,
      boolean freshMetadata,
      Precondition precondition) {
    this(source, destination, changes, freshMetadata, precondition, Protection.NONE);
  }

  public List<Need> copyNeeds() {
    List<Need> needs = new ArrayList<>(List.of(new Need(Operation.READ, source)));
    needs.addAll(Writes.needs(destination, changes.expiresAt(), changes.segmentPrefix()));
    return needs;
  }

  public List<Need> moveNeeds() {
    return Stream.concat(copyNeeds().stream(), Stream.of(new Need(Operation.DELETE, source)))
        .toList();
  }

  /** The destination's attributes. A manifest stays one. */
  public Attributes attributes(Attributes ofSource) {
    Attributes merged = changes.over(ofSource);
    return freshMetadata
        ? changes.replacing(ofSource).withManifest(merged.segmentPrefix(), merged.whole())
        : merged;
  }
}
