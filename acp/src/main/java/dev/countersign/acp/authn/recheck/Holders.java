package dev.countersign.acp.authn.recheck;

import static dev.countersign.service.database.Database.time;

import dev.countersign.service.database.Database;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** The users of a directory who hold live grants, and when each is to be looked up. */
@Singleton
class Holders {
  /**
   * @param upstreamId the directory's id for the person who got the grants
   */
  record Holder(UUID id, String name, String upstreamId) {}

  /** Those of the source $1 at the time $2. A semicolon is the character after a colon. */
  private static final String HOLDERS =
      """
      users u left join look_ups l on l.user_id = u.id
      where u.name > $1::text || ':' and u.name < $1::text || ';' and exists (
        select from live_grants g where g.user_id = u.id and g.recall_id is null and g.ends_at > $2)""";

  /** Of two replicas that pick one user, only the first finds the row still due. */
  private static final String CLAIM =
      """
      with due as (
        select u.id, u.name, u.upstream_id from %s and (l.due_at is null or l.due_at <= $2)
        order by l.due_at nulls first limit $4 for key share of u skip locked),
      claimed as (
        insert into look_ups as l (user_id, due_at) select id, $3::timestamptz from due order by id
        on conflict (user_id) do update set due_at = excluded.due_at where l.due_at <= $2
        returning user_id)
      select id, name, coalesce(upstream_id, '') from due join claimed on user_id = id"""
          .formatted(HOLDERS);

  private static final String CONFIRM = "update look_ups set confirmed_at = $2 where user_id = $1";

  /** A new grant shows that the directory has spoken for its user, as a look-up does. */
  private static final String UNCONFIRMED =
      """
      select u.id from %s and (l.confirmed_at is null or l.confirmed_at < $3)
        and not exists (select from live_grants g where g.user_id = u.id and g.granted_at >= $3)
      limit $4"""
          .formatted(HOLDERS);

  private final Database database;

  Holders(Database database) {
    this.database = database;
  }

  /** Takes those who have waited longest. No replica gets them again before {@code nextDue}. */
  Uni<List<Holder>> claim(String source, Instant now, Instant nextDue, int limit) {
    return database.rows(
        CLAIM,
        Tuple.of(source, time(now), time(nextDue), (long) limit),
        row -> new Holder(row.getUUID(0), row.getString(1), row.getString(2)));
  }

  /** Notes that the holder's grants are in line with what the directory said at that time. */
  Uni<Void> confirm(Holder holder, Instant when) {
    return database.rows(CONFIRM, Tuple.of(holder.id(), time(when))).replaceWithVoid();
  }

  Uni<List<UUID>> unconfirmedSince(String source, Instant now, Instant since, int limit) {
    return database.rows(
        UNCONFIRMED, Tuple.of(source, time(now), time(since), (long) limit), row -> row.getUUID(0));
  }
}
