package dev.countersign.cp.objects;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.account.Accounts;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.cors.CorsRule;
import dev.countersign.cp.objects.settings.ContainerSettings;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Totals;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Accounts and containers, for a caller with a permit. */
@Singleton
public class Containers {
  /**
   * How many reserved containers a listing allows for. An account has one for the parts of uploads
   * under each URL that the CP has had, and one for each probe that is running.
   */
  private static final int MAX_RESERVED = 64;

  public record Described(ContainerInfo info, Optional<Totals> totals) {}

  private final Store store;
  private final Accounts accounts;
  private final ContainerSettings settings;

  Containers(Store store, Accounts accounts, ContainerSettings settings) {
    this.settings = settings;
    this.store = store;
    this.accounts = accounts;
  }

  /** The account, with the operator's quota among its metadata. */
  public Uni<AccountInfo> describeAccount(Permit permit, Name account) {
    permit.check(Operation.LIST, account);
    return Uni.combine()
        .all()
        .unis(store.account(account.account()), accounts.quotaBytes(account.account()))
        .with(Containers::withQuota);
  }

  /** Whether totals are cheap enough to go with every listing. */
  public boolean hasTotalsAtHand(Permit permit, Name name) {
    permit.check(Operation.LIST, name);
    return store.keepsTotals(name.account());
  }

  public Uni<Map<String, String>> accountMetadata(Permit permit, Name account) {
    permit.check(Operation.LIST, account);
    return store.accountMetadata(account.account());
  }

  public Uni<List<Entry>> listContainers(Permit permit, Name account, ListingQuery query) {
    permit.check(Operation.LIST, account);
    ListingQuery longer = query.withLimit(query.limit() == 0 ? 0 : query.limit() + MAX_RESERVED);
    return store
        .listContainers(account.account(), longer)
        .map(
            entries ->
                entries.stream()
                    .filter(entry -> !entry.name().startsWith(Name.RESERVED_PREFIX))
                    .limit(query.limit())
                    .toList());
  }

  public Uni<Void> updateAccount(Permit permit, Name account, Map<String, String> changes) {
    permit.check(Operation.MANAGE, account);
    if (changes.containsKey(Quotas.BYTES)) {
      throw new Forbidden("only the operator sets an account's quota");
    }
    return store.updateAccount(account.account(), Metadata.merging(changes));
  }

  public Uni<Described> describe(Permit permit, Name container, boolean withTotals) {
    permit.check(Operation.LIST, container);
    return store
        .container(container)
        .map(found -> found.orElseThrow(NoSuchContainer::new))
        .chain(
            info ->
                withTotals
                    ? store
                        .totals(container)
                        .map(totals -> new Described(info, Optional.of(totals)))
                    : Uni.createFrom().item(new Described(info, Optional.empty())));
  }

  public Uni<List<Entry>> listObjects(Permit permit, Name container, ListingQuery query) {
    permit.check(Operation.LIST, container.withObject(query.prefix()));
    return store.listObjects(container, query);
  }

  /** Says whether the container is new. */
  public Uni<Boolean> put(Permit permit, Name container, Map<String, String> changes) {
    permit.check(Operation.MANAGE, container);
    container.checkListable();
    Quotas.checkSyntax(changes);
    return settings.creating(
        container, () -> store.putContainer(container, Metadata.merging(changes)));
  }

  public Uni<Void> update(Permit permit, Name container, Map<String, String> changes) {
    permit.check(Operation.MANAGE, container);
    Quotas.checkSyntax(changes);
    return store.updateContainer(container, Metadata.merging(changes));
  }

  /**
   * The container's CORS settings. They take no permit, since a browser asks for them without
   * credentials.
   */
  public Uni<Map<String, String>> corsSettings(Name container) {
    return store
        .container(container)
        .map(
            found ->
                found.stream()
                    .flatMap(info -> info.metadata().entrySet().stream())
                    .filter(entry -> entry.getKey().startsWith("access-control-"))
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
  }

  /** The S3 API's counterpart of {@link #corsSettings}. A container that is missing has none. */
  public Uni<List<CorsRule>> corsRules(Name name) {
    return settings.inForce(name, CorsRule.SETTING).map(rules -> rules.orElse(List.of()));
  }

  private static AccountInfo withQuota(AccountInfo info, OptionalLong quota) {
    Map<String, String> metadata = new TreeMap<>(info.metadata());
    quota.ifPresent(bytes -> metadata.put(Quotas.BYTES, Long.toString(bytes)));
    return new AccountInfo(info.containers(), info.totals(), metadata);
  }
}
