package dev.countersign.cp.store;

import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A layer before another store. Only the calls about a whole account are passed on here, so that no
 * call with a container's or an object's name can skip a layer by oversight.
 */
public abstract class StoreDecorator implements Store {
  protected final Store store;

  protected StoreDecorator(Store store) {
    this.store = store;
  }

  @Override
  public Uni<Void> check() {
    return store.check();
  }

  @Override
  public boolean keepsTotals(String account) {
    return store.keepsTotals(account);
  }

  @Override
  public boolean joinsParts(String account) {
    return store.joinsParts(account);
  }

  /** A layer that changes names must wrap these. */
  @Override
  public Optional<BackendUploads> backendUploads(String account) {
    return store.backendUploads(account);
  }

  @Override
  public Uni<AccountInfo> account(String account) {
    return store.account(account);
  }

  @Override
  public Uni<Map<String, String>> accountMetadata(String account) {
    return store.accountMetadata(account);
  }

  @Override
  public Uni<Void> updateAccount(String account, UnaryOperator<Map<String, String>> change) {
    return store.updateAccount(account, change);
  }

  @Override
  public Uni<List<Entry>> listContainers(String account, ListingQuery query) {
    return store.listContainers(account, query);
  }

  @Override
  public abstract VersionStore versions();
}
