package dev.countersign.cp.key;

import dev.countersign.cp.access.Token;
import dev.countersign.service.http.Page;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** A table of keys without a database, and so without its limits, lists and triggers. */
final class MemoryKeys implements KeyTable {
  final Map<String, KeyRow> rows = new HashMap<>();

  /** The accounts whose guards are said to accept every token. */
  Set<String> trusting = Set.of("a");

  @Override
  public Uni<Outcome> add(KeyRow row, Room room) {
    rows.put(row.id(), row);
    return Uni.createFrom().item(Outcome.ADDED);
  }

  @Override
  public Uni<Optional<KeyRow>> find(String id) {
    return Uni.createFrom().item(Optional.ofNullable(rows.get(id)));
  }

  @Override
  public Uni<AccessKeyListing> list(String account, Page page) {
    throw new UnsupportedOperationException("the list is tested against the database");
  }

  @Override
  public Uni<Void> delete(KeyRow row) {
    rows.remove(row.id());
    return Uni.createFrom().voidItem();
  }

  @Override
  public void noteUse(String id) {}

  @Override
  public Uni<Set<String>> accountsTrusting(List<Token> tokens, Optional<String> only) {
    return Uni.createFrom()
        .item(
            trusting.stream().filter(it -> only.orElse(it).equals(it)).collect(Collectors.toSet()));
  }
}
