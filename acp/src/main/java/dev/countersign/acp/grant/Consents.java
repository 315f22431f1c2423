package dev.countersign.acp.grant;

import dev.countersign.acp.audit.Event;
import dev.countersign.acp.identity.Caller;
import dev.countersign.service.database.Database;
import dev.countersign.service.problem.Problem;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;

/** The CPs that each user has agreed to. */
@Singleton
class Consents {
  private static final int MAX_PER_USER = 200;

  private final Database database;

  Consents(Database database) {
    this.database = database;
  }

  Uni<Boolean> has(Caller caller, BrowserGrantRequest asking) {
    return database
        .read(
            () ->
                ConsentRow.count(
                    "userId = ?1 and origin = ?2 and cp = ?3",
                    caller.identity().id(),
                    asking.origin(),
                    asking.cp()))
        .map(count -> count > 0);
  }

  /** The oldest goes when there are too many, and is then asked for again. */
  Uni<?> give(Caller caller, BrowserGrantRequest asking) {
    UUID user = caller.identity().id();
    return database.write(
        () ->
            Panache.getSession()
                .chain(
                    session ->
                        session
                            .createNativeQuery(
                                "insert into consents values (gen_random_uuid(), ?1, ?2, ?3, now()) on conflict do nothing")
                            .setParameter(1, user)
                            .setParameter(2, asking.origin())
                            .setParameter(3, asking.cp())
                            .executeUpdate())
                .call(
                    () ->
                        ConsentRow.delete(
                            "delete from ConsentRow where id in (select c.id from ConsentRow c where c.userId = ?1 order by c.givenAt desc offset ?2)",
                            user,
                            MAX_PER_USER))
                .call(
                    () ->
                        Event.by(caller, "consent.give")
                            .forCp(asking.cp())
                            .about(asking.origin())
                            .persist()));
  }

  Uni<List<ConsentRow>> of(Caller caller) {
    return database.read(
        () -> ConsentRow.list("userId = ?1 order by origin", caller.identity().id()));
  }

  Uni<?> withdraw(Caller caller, String id) {
    return of(caller)
        .map(
            rows ->
                rows.stream()
                    .filter(row -> row.id.toString().equals(id))
                    .findAny()
                    .orElseThrow(() -> new Problem(404, "this consent has been withdrawn already")))
        .call(
            row ->
                database.write(
                    () ->
                        ConsentRow.delete("id", row.id)
                            .call(
                                () ->
                                    Event.by(caller, "consent.withdraw")
                                        .forCp(row.cp)
                                        .about(row.origin)
                                        .persist())));
  }
}
