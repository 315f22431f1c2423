package dev.countersign.cp.account;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.database.Database;
import dev.countersign.service.http.Page;
import dev.countersign.service.password.Passwords;
import dev.countersign.service.problem.Refusal.NotFound;
import io.quarkus.panache.common.Sort;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** The operator's view of CP users. */
@Singleton
public class CpUsers {
  private static final int MIN_KEY_LENGTH = 8;
  private static final int MAX_KEY_LENGTH = 1024;

  public record Saved(boolean created, CpUserAnswer user) {}

  private final Database database;
  private final Passwords passwords;
  private final Sessions sessions;
  private final Meter meter;

  CpUsers(Database database, Passwords passwords, Sessions sessions, Meter meter) {
    this.database = database;
    this.passwords = passwords;
    this.sessions = sessions;
    this.meter = meter;
  }

  /** Makes or changes a user. A member that is absent keeps its value. */
  public Uni<Saved> put(String account, String name, JsonInput change) {
    change.only("key", "owner");
    Optional<Boolean> owner = change.optional("owner").map(JsonInput::bool);
    return hashOf(change.optional("key").map(CpUsers::key))
        .chain(
            hash -> database.write(() -> save(account, name, hash, owner), sessions::userChanged));
  }

  public Uni<CpUserAnswer> describe(String account, String name) {
    return meter
        .flush()
        .chain(() -> database.read(() -> existing(account, name)))
        .map(CpUserRow::toAnswer);
  }

  public Uni<CpUserAnswer.Listing> list(String account, Page page) {
    return meter
        .flush()
        .chain(
            () ->
                database.read(() -> Accounts.existing(account).chain(() -> pageOf(account, page))))
        .map(
            rows ->
                new CpUserAnswer.Listing(
                    page.entries(rows, CpUserRow::toAnswer), page.next(rows, row -> row.name)));
  }

  public Uni<Void> delete(String account, String name) {
    return database.write(
        () -> existing(account, name).chain(row -> row.delete()), sessions::userChanged);
  }

  private static String key(JsonInput json) {
    String key = json.text(MIN_KEY_LENGTH, MAX_KEY_LENGTH);
    if (!key.equals(key.strip()) || key.chars().anyMatch(Character::isISOControl)) {
      throw json.invalid(
          "travels in a header, so it cannot hold a control character or start or end with a space");
    }
    return key;
  }

  private Uni<Optional<String>> hashOf(Optional<String> key) {
    return key.isEmpty() ? Uni.createFrom().item(key) : passwords.hash(key.get()).map(Optional::of);
  }

  private static Uni<Saved> save(
      String account, String name, Optional<String> hash, Optional<Boolean> owner) {
    return Accounts.createAndLock(account)
        .chain(() -> CpUserRow.named(account, name))
        .chain(
            row ->
                row == null
                    ? create(account, name, hash, owner)
                    : Uni.createFrom().item(change(row, hash, owner)));
  }

  private static Uni<Saved> create(
      String account, String name, Optional<String> hash, Optional<Boolean> owner) {
    CpUserRow row = new CpUserRow();
    row.account = account;
    row.name = name;
    row.keyHash =
        hash.orElseThrow(() -> new InvalidInputException("a new user needs the member \"key\""));
    row.owner = owner.orElse(false);
    return row.persist().replaceWith(new Saved(true, row.toAnswer()));
  }

  private static Saved change(CpUserRow row, Optional<String> hash, Optional<Boolean> owner) {
    if (hash.isPresent()) {
      row.keyHash = hash.get();
      row.keyVersion++;
    }
    row.owner = owner.orElse(row.owner);
    return new Saved(false, row.toAnswer());
  }

  private static Uni<List<CpUserRow>> pageOf(String account, Page page) {
    return CpUserRow.<CpUserRow>find(
            "account = ?1 and name > ?2", Sort.by("name"), account, page.marker())
        .range(0, page.fetchSize() - 1)
        .list();
  }

  private static Uni<CpUserRow> existing(String account, String name) {
    return CpUserRow.named(account, name)
        .onItem()
        .ifNull()
        .failWith(() -> new NotFound("there is no such user"));
  }
}
