package dev.countersign.cp.door.browser;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.account.Accounts;
import dev.countersign.cp.account.CpUserAnswer;
import dev.countersign.cp.account.CpUsers;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Totals;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Page;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an account stores, and what its CP users have sent and received. */
@Singleton
class UsagePage {
  private static final int MAX_ROWS = 1000;

  /** The whole account's figures. */
  record Stored(long bytes, long objects, long containers, @Nullable Long quota) {
    /** A template takes 0 for false, and a quota of 0 is still a quota. */
    public boolean isLimited() {
      return quota != null;
    }
  }

  record ContainerUsage(Item container, long objects, long bytes) {}

  record Traffic(String name, long requests, long bytesIn, long bytesOut) {}

  private final Access access;
  private final Containers containers;
  private final CpUsers users;
  private final Accounts accounts;

  UsagePage(Access access, Containers containers, CpUsers users, Accounts accounts) {
    this.access = access;
    this.containers = containers;
    this.users = users;
    this.accounts = accounts;
  }

  Uni<View> show(BrowserRequest request) {
    Name account = Name.ofAccount(request.name().account());
    List<Need> needs =
        List.of(Need.ownership(account.account()), new Need(Operation.LIST, account));
    return access
        .require(request.caller(), needs)
        .chain(permit -> page(request.exchange(), permit, account));
  }

  private Uni<View> page(WebExchange exchange, Permit permit, Name account) {
    return Uni.combine()
        .all()
        .unis(stored(permit, account), byContainer(exchange, permit, account), traffic(account))
        .usingConcurrencyOf(1)
        .with(Templates::usage)
        .map(exchange::page);
  }

  private Uni<Stored> stored(Permit permit, Name account) {
    return containers
        .describeAccount(permit, account)
        .map(
            info ->
                new Stored(
                    info.totals().bytes(),
                    info.totals().objects(),
                    info.containers(),
                    quotaIn(info.metadata())));
  }

  private static @Nullable Long quotaIn(Map<String, String> metadata) {
    String quota = metadata.getOrDefault("quota-bytes", "");
    return quota.matches("[0-9]{1,18}") ? Long.valueOf(quota) : null;
  }

  /** Empty where the store would have to count each container's objects first. */
  private Uni<List<ContainerUsage>> byContainer(WebExchange exchange, Permit permit, Name account) {
    if (!containers.hasTotalsAtHand(permit, account)) {
      return Uni.createFrom().item(List.of());
    }
    return containers
        .listContainers(permit, account, ListingQuery.ofPrefix("", MAX_ROWS))
        .map(entries -> entries.stream().map(entry -> usageOf(exchange, account, entry)).toList());
  }

  private static ContainerUsage usageOf(WebExchange exchange, Name account, Entry container) {
    Totals totals = ((Entry.OfContainer) container).totals();
    Item item = Item.of(exchange, new Name(account.account(), container.name(), ""));
    return new ContainerUsage(item, totals.objects(), totals.bytes());
  }

  private Uni<List<Traffic>> traffic(Name account) {
    return users
        .list(account.account(), new Page("", MAX_ROWS))
        .map(page -> page.users().stream().map(UsagePage::trafficOf))
        .chain(
            ofUsers -> publicTraffic(account).map(more -> Stream.concat(ofUsers, more).toList()));
  }

  private Uni<Stream<Traffic>> publicTraffic(Name account) {
    return accounts
        .describe(account.account())
        .map(found -> Stream.ofNullable(found.publicTraffic()))
        .map(
            served -> served.map(it -> new Traffic("The public", it.requests(), 0, it.bytesOut())));
  }

  private static Traffic trafficOf(CpUserAnswer user) {
    return new Traffic(user.name(), user.requests(), user.bytesIn(), user.bytesOut());
  }
}
