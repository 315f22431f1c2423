package dev.countersign.acp.recall;

import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.service.database.NativeSql;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Some of the live grants, as an SQL condition on {@code live_grants g}. Lists travel as text with
 * commas, which none of their values can hold.
 */
record Selection(String condition, Map<String, Object> parameters) {
  static final String LIVE = "g.recall_id is null and g.ends_at > :now";

  /** The grants that have neither ended nor been recalled. */
  static Selection liveAt(Instant now) {
    return new Selection(LIVE, Map.of("now", now));
  }

  Selection ofUsers(Collection<UUID> users) {
    return and("g.user_id = any(string_to_array(:users, ',')::uuid[])", "users", joined(users));
  }

  Selection ofUsersWhoAreOut() {
    return and("not exists (select from users u where u.id = g.user_id and not u.disabled)");
  }

  Selection obtainedBy(Set<SignInMethod> methods) {
    List<String> names = methods.stream().map(SignInMethod::wireName).toList();
    return oneOf("method", names);
  }

  /** Not a join, which with stale statistics may compare each grant with each id. */
  Selection among(List<RecordedGrant> grants) {
    List<Long> ids = grants.stream().flatMap(grant -> grant.ids().stream()).toList();
    return and("g.id = any(string_to_array(:ids, ',')::bigint[])", "ids", joined(ids));
  }

  Selection endedByLogout(String id) {
    return and(
        """
        exists (select from logouts l where l.id = :logout
          and ends_login(l, g.login_subject, g.login_session, g.login_issued_at))""",
        "logout",
        id);
  }

  Selection underPolicy(String id) {
    return where("policy_id", id);
  }

  Selection after(long id) {
    return and("g.id > :after", "after", id);
  }

  Selection withoutTokenHash() {
    return and("g.token_hash is null");
  }

  Selection withOtherProfileThan(String profile) {
    return and("g.profile <> :profile", "profile", profile);
  }

  Selection where(String column, Object value) {
    return and("g.%1$s = :%1$s".formatted(column), column, value);
  }

  Selection oneOf(String column, Collection<String> values) {
    return and(
        "g.%1$s = any(string_to_array(:%1$s, ','))".formatted(column), column, joined(values));
  }

  /** The SQL, with this condition in place of its {@code %s}. */
  NativeSql in(String sql) {
    return NativeSql.of(sql.formatted(condition)).with(parameters);
  }

  NativeSql count() {
    return in("select count(*) from live_grants g where %s");
  }

  private Selection and(String more) {
    return new Selection(condition + " and " + more, parameters);
  }

  private Selection and(String more, String name, Object value) {
    return and(more).binding(name, value);
  }

  private Selection binding(String name, Object value) {
    Map<String, Object> more = new HashMap<>(parameters);
    more.put(name, value);
    return new Selection(condition, more);
  }

  static String joined(Collection<?> values) {
    return values.stream().map(String::valueOf).collect(Collectors.joining(","));
  }
}
