package dev.countersign.it.bench;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Checksums;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Policy;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A CP and an ACP as they are shipped, over plain HTTP like their peers, with data, guards and
 * tokens in place.
 */
final class Product implements AutoCloseable {
  static final int OBJECTS = 1000;
  static final String BODY = Texts.of("body", 1024).replaceAll("\\W", "x");

  final boolean isNative;
  final Cp cp;
  final Acp acp;
  final Account account;
  final Account onSwift;
  final AcpUser user;

  private final Policy policy;

  Product(boolean isNative) {
    this.isNative = isNative;
    cp =
        Bench.cp()
            .plainHttp()
            .runFrom(isNative)
            .with(Backend.swift().settings("PEER", "swift"))
            .launch();
    acp = Bench.asShipped(Acp.create()).plainHttp().runFrom(isNative).start();
    account = cp.start().newAccount("acme");
    onSwift = cp.newAccount("swift");
    user = acp.newUser();
    policy = acp.newPolicy(user.atLevel(1));
    account.container("c");
    List.of(account, onSwift).forEach(each -> each.guard("", policy.allows("read write", 1)));
    try (Owner owner = new Owner(account)) {
      IntStream.range(0, OBJECTS).forEach(i -> owner.store(objectPath(i), BODY));
    }
    grow(0, OBJECTS, OBJECTS);
  }

  static String objectPath(int number) {
    return "/c/f" + number % OBJECTS + "/o";
  }

  static String token(int number) {
    return "ct_" + Checksums.md5(Integer.toString(number));
  }

  /** Adds authenticated tokens, and guards on folders, as rows. */
  void grow(int from, int tokens, int guards) {
    cp.database()
        .run(
            """
        insert into tokens (hash, policy, cp_user, expires_at, authenticated, level, signer)
        select rtrim(translate(encode(sha256(('ct_' || md5(n::text))::bytea), 'base64'), '+/', '-_'), '='), ?, 0, now() + interval '1 day', true, 1, ?
        from generate_series(?, ? - 1) n""",
            policy.uri(),
            acp.key().thumbprint(),
            from,
            tokens);
    cp.database()
        .run(
            "insert into guards select 'acme/c/f' || n || '/', document from guards, generate_series(?, ? - 1) n where scope = 'acme/'",
            from,
            guards);
    cp.database().run("analyze tokens, guards");
  }

  Contest.Contestant entering(int jvmWarmUpSeconds, Contest.Load load) {
    return new Contest.Contestant(
        isNative ? "native" : "JVM",
        cp.pid(),
        isNative ? Math.min(2, jvmWarmUpSeconds) : jvmWarmUpSeconds,
        load);
  }

  @Override
  public void close() {
    cp.close();
    acp.close();
  }
}
