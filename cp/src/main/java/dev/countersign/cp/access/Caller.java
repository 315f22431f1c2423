package dev.countersign.cp.access;

import dev.countersign.cp.account.CpUser;
import dev.countersign.protocol.Secrets;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a request's credentials proved when it arrived. Only {@link Access} makes one. */
public final class Caller {
  /** How the caller's credentials reach the CP. */
  enum Kind {
    /** It holds the tokens or the session themselves, and can answer a challenge. */
    HANDSHAKE,
    /** An S3 client with temporary credentials, or with none. */
    S3,
    ACCESS_KEY
  }

  private final String address;
  private final Optional<CpUser> user;
  private final List<Token> tokens;
  private final Kind kind;
  private final Narrowing only;

  private volatile @Nullable String publicAccount;

  Caller(String address, Optional<CpUser> user, List<Token> tokens, Kind kind, Narrowing only) {
    this.address = address;
    this.user = user;
    this.tokens = tokens;
    this.kind = kind;
    this.only = only;
  }

  public Optional<CpUser> user() {
    return user;
  }

  public boolean owns(String account) {
    return user.isPresent() && user.get().owns(account);
  }

  /** Whether it owns the account, by credentials that also open its guards and its keys. */
  public boolean governs(String account) {
    return owns(account) && mayAskFor(Need.ownership(account));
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

  /** The account whose public guard has admitted this request, if one has. */
  public Optional<String> publicAccount() {
    return Optional.ofNullable(publicAccount);
  }

  void admittedAsPublic(String account) {
    publicAccount = account;
  }

  /** False if the credentials themselves rule the need out, whoever is behind them. */
  boolean mayAskFor(Need need) {
    return only.covers(need) && !(kind == Kind.ACCESS_KEY && need.isOwnership());
  }

  Kind kind() {
    return kind;
  }

  List<Token> tokens() {
    return tokens;
  }

  public String address() {
    return address;
  }

  static long idOf(Optional<CpUser> user) {
    return user.map(CpUser::id).orElse(Token.NO_CP_USER);
  }
}
