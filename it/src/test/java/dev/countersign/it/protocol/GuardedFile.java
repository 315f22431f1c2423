package dev.countersign.it.protocol;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import io.restassured.response.Response;
import java.util.HashMap;
import java.util.Map;

/** A fresh account with one file, in a container that a policy opens to one user for reading. */
record GuardedFile(Cp cp, Account account, AcpUser user, Policy policy, String file) {
  static final String CONTENT = "the figures for the third quarter";
  static final int LEVEL = 1;

  /** Passwords are slow by design, so all files at one ACP have the same user. */
  private static final Map<Acp, AcpUser> USERS = new HashMap<>();

  static GuardedFile shared() {
    return at(Cp.shared(), Acp.shared());
  }

  static GuardedFile at(Cp cp, Acp acp) {
    AcpUser user = USERS.computeIfAbsent(acp, Acp::newUser);
    return at(cp, user, acp.newPolicy(user.atLevel(LEVEL)));
  }

  static GuardedFile at(Cp cp, AcpUser user, Policy policy) {
    Account account = cp.newAccount();
    account.guard("/docs", policy.allows("read", LEVEL));
    return new GuardedFile(cp, account, user, policy, account.put("/docs/file", CONTENT));
  }

  /** Another policy at the same ACP, which gives the user this level. */
  Policy otherPolicy(int level) {
    return policy.acp().newPolicy(user.atLevel(level));
  }

  /** Messages 1 and 2. */
  Challenge challenge(String... held) {
    return Outcomes.challenged(read(held), policy).get(0);
  }

  /** Messages 1 to 4. */
  Grant grant(String... held) {
    return user.grant(challenge(held), cp.key());
  }

  /** Message 5. */
  Response read(Grant grant, String... held) {
    return cp.withGrant(grant, held).get(file);
  }

  Response read(String... tokens) {
    return cp.withTokens(tokens).get(file);
  }

  /** All five messages. */
  String token(String... held) {
    Grant grant = grant(held);
    Outcomes.served(read(grant, held));
    return grant.m2().token();
  }

  Response describe(String... tokens) {
    return cp.withTokens(tokens).get("/tokens/self");
  }
}
