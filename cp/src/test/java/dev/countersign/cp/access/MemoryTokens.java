package dev.countersign.cp.access;

import io.smallrye.mutiny.Uni;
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
  public Uni<Optional<Token>> authenticate(TokenValidator.Authentication authentication) {
    Token wanted = authentication.row();
    rows.computeIfPresent(wanted.hash(), (hash, row) -> row.isAuthenticated() ? row : wanted);
    return find(wanted.hash());
  }

  @Override
  public Uni<Void> drop(String hash) {
    rows.remove(hash);
    return Uni.createFrom().voidItem();
  }
}
