package dev.countersign.cp.access;

import dev.countersign.cp.account.CpUser;
import dev.countersign.protocol.Secrets;
import java.util.List;
import java.util.Optional;

/** What a request's credentials proved when it arrived. Only {@link Access} makes one. */
public final class Caller {
  private final String address;
  private final Optional<CpUser> user;
  private final List<Token> tokens;

  Caller(String address, Optional<CpUser> user, List<Token> tokens) {
    this.address = address;
    this.user = user;
    this.tokens = tokens;
  }

  public Optional<CpUser> user() {
    return user;
  }

  public boolean owns(String account) {
    return user.isPresent() && user.get().owns(account);
  }

  /** Whether the request has neither a valid session nor an authenticated token. */
  public boolean isAnonymous() {
    return user.isEmpty() && tokens.stream().noneMatch(Token::isAuthenticated);
  }

  /** The row of a presented token, if it is live and was issued to this request's CP user. */
  public Optional<Token> rowOf(String token) {
    String hash = Secrets.sha256(token);
    return tokens.stream().filter(row -> row.hash().equals(hash)).findFirst();
  }

  /** The presented tokens that are live and countersigned. */
  public List<Token> authenticatedTokens() {
    return tokens.stream().filter(Token::isAuthenticated).toList();
  }

  List<Token> tokens() {
    return tokens;
  }

  String address() {
    return address;
  }

  static long idOf(Optional<CpUser> user) {
    return user.map(CpUser::id).orElse(Token.NO_CP_USER);
  }
}
