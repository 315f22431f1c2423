package dev.countersign.cp.account;

import dev.countersign.cp.cache.LoneCaches;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/** The operator's quotas without a database. */
public final class MemoryAccounts extends Accounts {
  private final Map<String, OptionalLong> quotas = new HashMap<>();

  public MemoryAccounts() {
    super(null, new LoneCaches(), null);
  }

  public void limit(String account, long bytes) {
    quotas.put(account, OptionalLong.of(bytes));
  }

  @Override
  public Uni<OptionalLong> quotaBytes(String account) {
    return Uni.createFrom().item(() -> quotas.getOrDefault(account, OptionalLong.empty()));
  }
}
