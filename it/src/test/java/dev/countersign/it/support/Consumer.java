package dev.countersign.it.support;

import io.restassured.specification.RequestSpecification;
import java.util.stream.Stream;

/** A user to whom a fresh policy gives level 1, and a guard that admits that level. */
public record Consumer(Account account, AcpUser user, Policy policy, String token) {
  private static AcpUser sharedUser;

  /** Guards the name, as in {@code Consumer.of(account, "/c", "read list")}, and gets a token. */
  public static Consumer of(Account account, String within, String operations) {
    AcpUser user = user(Acp.shared());
    Policy policy = Acp.shared().newPolicy(user.atLevel(1));
    account.guard(within, policy.allows(operations, 1));
    String path = account.path(within.isEmpty() ? "/any" : within);
    return new Consumer(
        account, user, policy, account.cp().token(user, policy, operations.split(" ", 2)[0], path));
  }

  /** Sets a further guard that this consumer's token satisfies. */
  public Consumer also(String within, String operations) {
    account.guard(within, policy.allows(operations, 1));
    return this;
  }

  /** A request with this consumer's token, and those of the others. */
  public RequestSpecification http(Consumer... others) {
    return account
        .cp()
        .withTokens(
            Stream.concat(Stream.of(this), Stream.of(others))
                .map(Consumer::token)
                .toArray(String[]::new));
  }

  /** Policies keep consumers apart, so one user and its two slow password hashes serve them all. */
  private static synchronized AcpUser user(Acp acp) {
    if (sharedUser == null) {
      sharedUser = acp.newUser();
    }
    return sharedUser;
  }
}
