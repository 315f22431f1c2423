package dev.countersign.cp.access;

import dev.countersign.cp.token.Token;
import dev.countersign.cp.token.TokenTable;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A Token Table without a database. */
final class MemoryTokens implements TokenTable {
  private final Map<String, Token> rows = new HashMap<>();

  @Override
  public Uni<Void> add(List<Token> pending) {
    pending.forEach(token -> rows.put(token.hash(), token));
    return Uni.createFrom().voidItem();
  }

  @Override
  public Uni<Optional<Token>> find(String hash) {
    return Uni.createFrom().item(Optional.ofNullable(rows.get(hash)));
  }

  @Override
  public Uni<Optional<Token>> authenticate(
      Token pending, Token.Authenticated state, Instant expiresAt) {
    rows.computeIfPresent(pending.hash(), (hash, row) -> row.authenticatedAs(state, expiresAt));
    return find(pending.hash());
  }

  @Override
  public Uni<Void> drop(String hash) {
    rows.remove(hash);
    return Uni.createFrom().voidItem();
  }
}
