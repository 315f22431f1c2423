package dev.countersign.cp.access;

import static dev.countersign.cp.testing.Calls.await;

import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.SessionLookup;
import dev.countersign.cp.account.UserLookup;
import dev.countersign.cp.guard.GuardTable;
import dev.countersign.cp.guard.MemoryGuards;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.WebhookSettings;
import dev.countersign.cp.testing.Beans;
import dev.countersign.cp.testing.TestClock;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Recall;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.http.GrantFields;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The real {@link Access}, with guards, tokens and sessions in memory. */
public final class AccessFixture {
  /** The seconds for which every grant is signed. */
  public static final int LIFETIME = 60;

  private static final CpSettings SETTINGS =
      Beans.settings(
          Map.of(
              CpSettings.DATA_DIR,
              "unused",
              WebhookSettings.ORIGINS,
              "https://hook.example",
              "COUNTERSIGN_CHALLENGES_PER_SECOND",
              "1000000"));

  public final TestClock clock = new TestClock();
  public final MemoryGuards guards = new MemoryGuards();
  public final Beans beans;
  public final Access access;

  private final MemoryTokens tokens = new MemoryTokens();
  private final Map<String, CpUser> usersBySessionHash = new HashMap<>();

  public AccessFixture() {
    this(SETTINGS);
  }

  public AccessFixture(CpSettings settings) {
    beans = new Beans(settings, clock);
    SessionLookup sessions =
        hash -> Uni.createFrom().item(Optional.ofNullable(usersBySessionHash.get(hash)));
    UserLookup users =
        id ->
            Uni.createFrom()
                .item(
                    usersBySessionHash.values().stream().filter(user -> user.id() == id).findAny());
    access =
        beans
            .bind(SessionLookup.class, sessions)
            .bind(UserLookup.class, users)
            .bind(TokenTable.class, tokens)
            .bind(GuardLookup.class, guards)
            .bind(GuardTable.class, guards)
            .bind(EquivalentGuards.class, new NoNamesakes())
            .get(Access.class);
  }

  public void signIn(String session, CpUser user) {
    usersBySessionHash.put(Secrets.sha256(session), user);
  }

  public void deleteUserOf(String session) {
    usersBySessionHash.remove(Secrets.sha256(session));
  }

  public Caller identify(Optional<String> session, List<String> presented) {
    return await(access.identify(new Credentials("here", session, presented, Optional.empty())));
  }

  /** A new token that nobody has signed. It is issued in a further tenant's account. */
  public String challenge(Optional<String> session, String policy, SigningKey signer) {
    Name tenant = Name.ofAccount("tenant");
    GuardRule rule =
        new GuardRule(policy, List.of(signer.verifyingKey()), Map.of(Operation.LIST, Set.of(0)));
    guards.rows.put(Scope.of(tenant), new Guard(Guard.Require.ANY, List.of(rule)));
    Decision decision =
        await(
            access.decide(identify(session, List.of()), List.of(new Need(Operation.LIST, tenant))));
    guards.rows.remove(Scope.of(tenant));
    return ((Decision.Challenged) decision).challenges().get(0).token();
  }

  /** A new token that has been through the whole handshake. */
  public String earn(Optional<String> session, String policy, SigningKey signer, int level) {
    String token = challenge(session, policy, signer);
    show(session, token, policy, signer, level);
    return token;
  }

  /** Messages 3 to 5 for a token that has been issued. */
  void show(Optional<String> session, String token, String policy, SigningKey signer, int level) {
    M2 message = new M2(token, level, LIFETIME, policy, SETTINGS.key().verifyingKey());
    GrantFields grant = new GrantFields(level, LIFETIME, message.signWith(signer).signature());
    await(access.identify(new Credentials("here", session, List.of(token), Optional.of(grant))));
  }

  VerifyingKey key() {
    return SETTINGS.key().verifyingKey();
  }

  /** Takes a signed recall, and says whether it was accepted. */
  boolean recall(String signed) {
    try {
      await(access.recall(Recall.verify(signed, SETTINGS.publicKeys())));
      return true;
    } catch (VerificationException refused) {
      return false;
    }
  }

  void drop(String token) {
    await(tokens.drop(Secrets.sha256(token)));
  }
}
