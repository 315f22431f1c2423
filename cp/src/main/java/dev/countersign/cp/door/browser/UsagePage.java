package dev.countersign.cp.door.browser;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.account.CpUsers;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Totals;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Page;
import dev.countersign.service.web.View;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** What an account stores, and what its CP users have sent and received. */
@Singleton
class UsagePage {
  private static final int MAX_ROWS = 1000;

  private final Access access;
  private final Containers containers;
  private final CpUsers users;

  UsagePage(Access access, Containers containers, CpUsers users) {
    this.access = access;
    this.containers = containers;
    this.users = users;
  }

  Uni<View> show(BrowserRequest place) {
    Name account = Name.ofAccount(place.name().account());
    ObjectNode model = Json.object();
    return access
        .require(
            place.caller(),
            List.of(Need.ownership(account.account()), new Need(Operation.LIST, account)))
        .call(
            permit ->
                containers
                    .describeAccount(permit, account)
                    .invoke(
                        info -> {
                          model
                              .put("bytes", info.totals().bytes())
                              .put("objects", info.totals().objects())
                              .put("containers", info.containers());
                          Optional.ofNullable(info.metadata().get("quota-bytes"))
                              .filter(quota -> quota.matches("[0-9]{1,18}"))
                              .ifPresent(
                                  quota ->
                                      model
                                          .put("hasQuota", true)
                                          .put("quota", Long.parseLong(quota)));
                        }))
        .call(
            permit ->
                !containers.hasTotalsAtHand(permit, account)
                    ? Uni.createFrom().voidItem()
                    : containers
                        .listContainers(permit, account, ListingQuery.ofPrefix("", MAX_ROWS))
                        .invoke(
                            entries ->
                                entries.forEach(
                                    entry -> {
                                      Totals totals = ((Entry.OfContainer) entry).totals();
                                      model
                                          .withArray("rows")
                                          .add(
                                              Links.entry(
                                                      place.visit(),
                                                      new Name(account.account(), entry.name(), ""))
                                                  .put("bytes", totals.bytes())
                                                  .put("objects", totals.objects()));
                                    })))
        .chain(() -> users.list(account.account(), new Page("", MAX_ROWS)))
        .map(page -> place.visit().page("usage", model.setAll(page)));
  }
}
