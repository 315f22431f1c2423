package dev.countersign.acp.identity.local;

import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.service.database.Database;
import dev.countersign.service.http.Page;
import dev.countersign.service.password.Passwords;
import dev.countersign.service.problem.Problem;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The table of local users. It always keeps one admin who can sign in. */
@Singleton
class Users {
  /** Any number serves that nothing else in this database locks. */
  private static final String TAKE_TURNS = "select 1 from pg_advisory_xact_lock(8573826982)";

  private final Database database;
  private final Passwords passwords;

  /** A user as an edit left it. */
  record Saved(UserRow user, boolean isNew) {}

  Users(Database database, Passwords passwords) {
    this.database = database;
    this.passwords = passwords;
  }

  Uni<Optional<UserRow>> find(String name) {
    return database.read(() -> UserRow.named(name));
  }

  Uni<UserRow> get(String name) {
    return database.read(() -> existing(name));
  }

  Uni<List<UserRow>> list(Page page) {
    return database.read(
        () ->
            UserRow.<UserRow>find("name > ?1 order by name", page.marker())
                .page(0, page.fetchSize())
                .list());
  }

  Uni<Saved> put(String name, UserEdit edit) {
    return hashOf(edit.password()).chain(hash -> inTurn(() -> save(name, edit, hash)));
  }

  Uni<Void> delete(String name) {
    return inTurn(() -> existing(name).chain(UserRow::delete).call(Users::requireAdminLeft));
  }

  /** Fails if the credentials that the caller showed have been replaced or withdrawn since. */
  Uni<Void> changePassword(Caller caller, String password) {
    return passwords
        .hash(password)
        .chain(hash -> inTurn(() -> unchanged(caller).invoke(user -> user.changePassword(hash))))
        .replaceWithVoid();
  }

  Uni<Boolean> hasWorkingAdmin() {
    return database.read(Users::workingAdminExists);
  }

  private Uni<Optional<String>> hashOf(Optional<String> password) {
    return password
        .map(text -> passwords.hash(text).map(Optional::of))
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  /** Writes go one at a time, in all replicas, or two admins could each remove the other. */
  private <T> Uni<T> inTurn(Supplier<Uni<T>> work) {
    return database.write(
        () ->
            Panache.getSession()
                .chain(session -> session.createNativeQuery(TAKE_TURNS).getSingleResult())
                .chain(work::get));
  }

  private static Uni<Saved> save(String name, UserEdit edit, Optional<String> passwordHash) {
    return UserRow.named(name)
        .map(found -> new Saved(found.orElseGet(() -> UserRow.blank(name)), found.isEmpty()))
        .call(saved -> apply(saved.user(), edit, passwordHash));
  }

  private static Uni<?> apply(UserRow user, UserEdit edit, Optional<String> passwordHash) {
    boolean wasWorkingAdmin = user.isWorkingAdmin();
    edit.applyTo(user);
    passwordHash.ifPresent(user::changePassword);
    return wasWorkingAdmin ? user.persist().call(Users::requireAdminLeft) : user.persist();
  }

  private static Uni<UserRow> existing(String name) {
    return UserRow.named(name)
        .map(found -> found.orElseThrow(() -> new Problem(404, "there is no user " + name)));
  }

  private static Uni<UserRow> unchanged(Caller caller) {
    return UserRow.<UserRow>find(
            "id = ?1 and credentialEpoch = ?2", caller.identity().id(), caller.credentialEpoch())
        .firstResult()
        .onItem()
        .ifNull()
        .failWith(Unauthorized::noSession);
  }

  private static Uni<Boolean> requireAdminLeft() {
    return Panache.flush()
        .chain(Users::workingAdminExists)
        .invoke(
            exists -> {
              if (!exists) {
                throw new Problem(
                    409, "this is the last admin who can sign in; make another admin first");
              }
            });
  }

  private static Uni<Boolean> workingAdminExists() {
    return UserRow.count("isAdmin = true and disabled = false and passwordHash is not null")
        .map(count -> count > 0);
  }
}
