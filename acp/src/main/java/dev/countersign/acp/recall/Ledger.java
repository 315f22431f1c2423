package dev.countersign.acp.recall;

import dev.countersign.acp.authn.local.UserRow;
import dev.countersign.acp.identity.LiveGrants;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.acp.policy.ParsedPolicies;
import dev.countersign.acp.policy.engine.Policy;
import dev.countersign.service.database.NativeSql;
import dev.countersign.service.limit.Workers;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Finds the grants that a change ends, and has them recalled in the change's transaction.
 *
 * <p>No grant slips past a change. The change first raises a revision: its user's, its policy's or
 * the fence's. That waits for the grants that {@link GrantRecords} is storing on the old revision,
 * and keeps out all later ones. Only then does it look for live grants.
 */
@Singleton
public class Ledger implements LiveGrants {
  /**
   * One change at a time, in all replicas. Otherwise a change to a user and one to a policy could
   * each let a grant stand that does not survive both. The number is arbitrary. The settings keep a
   * plan that was made for few grants from being used for many, and the sorting of many off the
   * disk.
   */
  private static final String LOCK =
      """
      select 1 from pg_advisory_xact_lock(8573826983),
        set_config('plan_cache_mode', 'force_custom_plan', true) plans, set_config('jit', 'off', true) jit,
        set_config('work_mem', '64MB', true) memory""";

  private static final String REVISE_USERS =
      "update users set revision = revision + 1 where id = any(string_to_array(:users, ',')::uuid[])";
  private static final String RAISE_FENCE = "update grant_fence set revision = revision + 1";
  private static final String FORGET_TOKENS =
      "update live_grants set token_hash = null where policy_id = :policy and token_hash is not null";

  private final Outbox outbox;
  private final Review.Tools tools;
  private final ParsedPolicies policies;
  private final InstantSource clock;

  Ledger(Outbox outbox, ParsedPolicies policies, InstantSource clock) {
    this.outbox = outbox;
    this.tools = new Review.Tools(outbox, new Workers("grant review", 1, 16));
    this.policies = policies;
    this.clock = clock;
  }

  @Override
  public Uni<Void> reviewUsers(Collection<UUID> users) {
    // Those who are out need no decision, so no policy can delay or prevent their recall.
    return revising(
            users,
            () ->
                outbox
                    .recall(live().ofUsers(users).ofUsersWhoAreOut())
                    .call(() -> review(live().ofUsers(users))))
        .replaceWithVoid();
  }

  @Override
  public Uni<Void> reviewUser(UUID user, Profile learnt) {
    String profile = learnt.toJson().toString();
    Selection grants = live().where("user_id", user);
    Selection outdated = grants.withOtherProfileThan(profile);
    NativeSql keep = outdated.in("update live_grants g set profile = :profile where %s");
    return ifAny(outdated, () -> locked(() -> keep.run().chain(() -> review(grants))));
  }

  @Override
  public Uni<Void> reviewPolicy(String id) {
    return locked(
        () ->
            policies
                .findInTransaction(id)
                .map(Optional::orElseThrow)
                .call(policy -> forgetTokensIfAsked(id, policy))
                .chain(policy -> Review.ofPolicy(tools, id, policy, clock.instant())));
  }

  @Override
  public Uni<Void> endPolicy(String id) {
    return endEverywhere(id).replaceWithVoid();
  }

  @Override
  public Uni<Void> endAll(Collection<UUID> users) {
    return end(users, UnaryOperator.identity()).replaceWithVoid();
  }

  @Override
  public Uni<Void> endObtainedBy(Collection<UUID> users, Set<SignInMethod> methods) {
    return end(users, grants -> grants.obtainedBy(methods)).replaceWithVoid();
  }

  @Override
  public Uni<Void> endObtainedWith(UUID user, UUID credential) {
    return end(List.of(user), grants -> grants.where("credential_id", credential))
        .replaceWithVoid();
  }

  @Override
  public Uni<Void> endLoggedOut(String logoutId) {
    return endBehindFence(live().endedByLogout(logoutId)).replaceWithVoid();
  }

  /**
   * Ends the grants that stood on those which a partner has recalled, and says how many.
   *
   * @param key the thumbprint of the key that signed the partner's recall
   * @param tokenHashes empty for all of the partner policy's
   */
  Uni<Long> endOnPartnerTokens(String policy, String key, Optional<List<String>> tokenHashes) {
    Selection all = live().where("partner_policy", policy).where("partner_key", key);
    return endBehindFence(tokenHashes.map(it -> all.oneOf("partner_token", it)).orElse(all));
  }

  /** Says how many recorded grants it ends. */
  Uni<Long> endEverywhere(String policyId) {
    return locked(() -> outbox.recallEverywhere(policyId));
  }

  /** Ends some of these users' grants, and says how many. */
  Uni<Long> end(Collection<UUID> users, UnaryOperator<Selection> some) {
    return revising(users, () -> outbox.recall(some.apply(live().ofUsers(users))));
  }

  private Uni<Long> endBehindFence(Selection grants) {
    return locked(() -> NativeSql.of(RAISE_FENCE).run().chain(() -> outbox.recall(grants)));
  }

  private Uni<Void> review(Selection grants) {
    return Review.ofUsers(tools, grants, clock.instant(), policies::findInTransaction);
  }

  private Selection live() {
    return Selection.liveAt(clock.instant());
  }

  private static Uni<Void> forgetTokensIfAsked(String id, Policy policy) {
    return policy.recallsByToken()
        ? Uni.createFrom().voidItem()
        : NativeSql.of(FORGET_TOKENS).with("policy", id).run();
  }

  private static Uni<Void> ifAny(Selection grants, Supplier<Uni<Void>> work) {
    return grants
        .count()
        .select(Long.class)
        .chain(count -> count == 0 ? Uni.createFrom().voidItem() : work.get());
  }

  /** Locks are always taken in this order: the users' lock, rows, and last the ledger's lock. */
  private static Uni<Long> revising(Collection<UUID> users, Supplier<Uni<Long>> work) {
    if (users.isEmpty()) {
      return Uni.createFrom().item(0L);
    }
    return UserRow.lockAll()
        .chain(Panache::flush)
        .chain(() -> NativeSql.of(REVISE_USERS).with("users", Selection.joined(users)).run())
        .chain(() -> locked(work));
  }

  private static <T> Uni<T> locked(Supplier<Uni<T>> work) {
    return Panache.flush().chain(() -> NativeSql.of(LOCK).select(Object.class)).chain(work::get);
  }
}
