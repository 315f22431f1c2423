package dev.countersign.acp.identity.external;

import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.acp.identity.local.UserRow;
import dev.countersign.service.database.Database;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Optional;

/** The rows of users from other sources, which hold their roles and can disable them here. */
@Singleton
public class ExternalUsers {
  private final Database database;

  ExternalUsers(Database database) {
    this.database = database;
  }

  /** Empty if the user is disabled at this ACP. */
  public Uni<Optional<Caller>> admit(
      Upstream user, SignInMethod method, Optional<Instant> until, String address) {
    return database
        .read(
            () ->
                UserRow.<UserRow>find("upstreamId = ?1 and name = ?2", user.id(), user.name())
                    .firstResult())
        .onItem()
        .ifNull()
        .switchTo(() -> database.write(() -> UserRow.takeTurn().chain(() -> enrol(user))))
        .map(
            row ->
                Optional.of(row)
                    .filter(UserRow::isEnabled)
                    .map(
                        enabled ->
                            new Caller(
                                enabled.identity(user.profile(), method),
                                new Caller.Proof(
                                    enabled.credentialEpoch(), Optional.empty(), until),
                                Optional.empty(),
                                address)));
  }

  /** A renamed user keeps its row. Someone new under an old name inherits nothing. */
  private static Uni<UserRow> enrol(Upstream user) {
    return UserRow.delete("name = ?1 and upstreamId <> ?2", user.name(), user.id())
        .chain(
            () ->
                UserRow.<UserRow>list(
                    "upstreamId = ?1 or name = ?2 order by upstreamId nulls last",
                    user.id(),
                    user.name()))
        .call(
            rows ->
                rows.size() > 1
                    ? rows.get(1).delete().call(Panache::flush)
                    : Uni.createFrom().voidItem())
        .map(rows -> rows.isEmpty() ? UserRow.blank(user.name()) : rows.get(0))
        .call(row -> row.tieTo(user.name(), user.id()).persist());
  }
}
