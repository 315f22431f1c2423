package dev.countersign.acp.grant;

import dev.countersign.acp.audit.Audit;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.audit.EventType;
import dev.countersign.acp.identity.Caller;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.NativeSql;
import dev.countersign.service.problem.Refusal.NotFound;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.UUID;

/** The CPs that each user has agreed to. */
@Singleton
class Consents {
  private static final int MAX_PER_USER = 200;
  private static final String INSERT =
      "insert into consents values (gen_random_uuid(), ?1, ?2, ?3, ?4) on conflict do nothing";
  private static final String BEYOND_THE_NEWEST =
      """
      delete from ConsentRow where id in (
        select c.id from ConsentRow c where c.userId = ?1 order by c.givenAt desc offset ?2)""";

  private final Database database;
  private final Audit audit;
  private final InstantSource clock;

  Consents(Database database, Audit audit, InstantSource clock) {
    this.database = database;
    this.audit = audit;
    this.clock = clock;
  }

  Uni<Boolean> has(Caller caller, BrowserGrantRequest request) {
    return database
        .read(
            () ->
                ConsentRow.count(
                    "userId = ?1 and origin = ?2 and cp = ?3",
                    caller.identity().id(),
                    request.origin(),
                    request.cp()))
        .map(count -> count > 0);
  }

  /** Stores the consent, and drops the user's oldest if there are then too many. */
  Uni<?> give(Caller caller, BrowserGrantRequest request) {
    UUID user = caller.identity().id();
    Event event =
        Event.by(caller, EventType.CONSENT_GIVE).forCp(request.cp()).about(request.origin());
    return database.write(
        () ->
            insert(user, request)
                .call(() -> ConsentRow.delete(BEYOND_THE_NEWEST, user, MAX_PER_USER))
                .call(() -> audit.recordInTransaction(event)));
  }

  Uni<List<ConsentRow>> of(Caller caller) {
    return database.read(
        () -> ConsentRow.list("userId = ?1 order by origin", caller.identity().id()));
  }

  Uni<?> withdraw(Caller caller, String id) {
    return of(caller)
        .map(rows -> rows.stream().filter(row -> row.id.toString().equals(id)).findAny())
        .map(
            found ->
                found.orElseThrow(() -> new NotFound("this consent has been withdrawn already")))
        .call(row -> database.write(() -> delete(caller, row)));
  }

  private Uni<Integer> insert(UUID user, BrowserGrantRequest request) {
    return NativeSql.of(INSERT, user, request.origin(), request.cp(), clock.instant()).update();
  }

  private Uni<Long> delete(Caller caller, ConsentRow row) {
    Event event = Event.by(caller, EventType.CONSENT_WITHDRAW).forCp(row.cp).about(row.origin);
    return ConsentRow.delete("id", row.id).call(() -> audit.recordInTransaction(event));
  }
}
