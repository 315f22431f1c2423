package dev.countersign.cp.account;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.service.database.Database;
import dev.countersign.service.http.Page;
import dev.countersign.service.problem.Refusal.NotFound;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.panache.common.Sort;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The accounts that the operator has made, with their quotas. */
@Singleton
public class Accounts {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_.@-]{0,255}");

  private final ReadCache<String, OptionalLong> quotas;
  private final Database database;
  private final Meter meter;

  Accounts(Database database, Caches caches, Meter meter) {
    this.quotas =
        caches.shared(
            "quotas", account -> account, (account, quota) -> account.length(), quota -> true);
    this.database = database;
    this.meter = meter;
  }

  /**
   * The rule for the names of accounts and CP users, which need no escaping in a URL or a login.
   */
  public static boolean isName(String name) {
    return NAME.matcher(name).matches();
  }

  public Uni<OptionalLong> quotaBytes(String account) {
    return quotas.get(
        account,
        () -> database.read(() -> AccountRow.<AccountRow>findById(account)).map(Accounts::quota));
  }

  public Uni<AccountAnswer> describe(String account) {
    return meter
        .flush()
        .chain(() -> database.read(() -> existing(account)))
        .map(AccountRow::toAnswer);
  }

  public Uni<AccountAnswer.Listing> list(Page page) {
    return database
        .read(
            () ->
                AccountRow.<AccountRow>find("name > ?1", Sort.by("name"), page.marker())
                    .range(0, page.fetchSize() - 1)
                    .list())
        .map(
            rows ->
                new AccountAnswer.Listing(
                    page.entries(rows, AccountRow::toAnswer), page.next(rows, row -> row.name)));
  }

  public Uni<AccountAnswer> setQuota(String account, Optional<Long> bytes) {
    return database
        .write(
            () -> existing(account).invoke(row -> row.quotaBytes = bytes.orElse(null)),
            () -> quotas.forget(account))
        .map(AccountRow::toAnswer);
  }

  static Uni<AccountRow> existing(String account) {
    return AccountRow.<AccountRow>findById(account)
        .onItem()
        .ifNull()
        .failWith(() -> new NotFound("there is no such account; its first user makes it"));
  }

  /** Makes the account if it is new, and locks its row so that its users change one at a time. */
  static Uni<Integer> createAndLock(String account) {
    return Panache.getSession()
        .chain(
            session ->
                session
                    .createNativeQuery(
                        "insert into accounts (name) values (?1) on conflict (name) do update set name = excluded.name")
                    .setParameter(1, account)
                    .executeUpdate());
  }

  private static OptionalLong quota(@Nullable AccountRow row) {
    return row == null || row.quotaBytes == null
        ? OptionalLong.empty()
        : OptionalLong.of(row.quotaBytes);
  }
}
