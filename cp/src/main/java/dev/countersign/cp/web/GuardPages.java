package dev.countersign.cp.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Decider;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.guard.GuardTable;
import dev.countersign.cp.guard.Scope;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** An owner's pages for guards. */
@Singleton
class GuardPages {
  private final Access access;
  private final GuardTable guards;

  GuardPages(Access access, GuardTable guards) {
    this.access = access;
    this.guards = guards;
  }

  Uni<View> list(Place place) {
    Query query = place.visit().query();
    String account = place.name().account();
    return asOwner(place)
        .chain(
            () ->
                query.has("name")
                    ? Uni.createFrom()
                        .item(
                            View.redirect(
                                Links.to(Name.within(account, query.get("name").strip()))
                                    + "?guard"))
                    : guards
                        .list(account, Page.of(place.visit().routing().request()))
                        .map(
                            page -> {
                              for (JsonNode entry : page.path("guards")) {
                                ((ObjectNode) entry)
                                    .put(
                                        "href",
                                        Links.to(
                                            Name.within(account, entry.path("path").asText())));
                              }
                              return place.visit().page("guards", page.setAll(place.model()));
                            }));
  }

  Uni<View> show(Place place) {
    return asOwner(place)
        .chain(() -> guards.find(Scope.of(place.name())))
        .chain(guard -> editor(place, GuardForm.of(guard)));
  }

  Uni<View> change(Place place) {
    Visit visit = place.visit();
    Scope scope = Scope.of(place.name());
    GuardForm form = GuardForm.read(visit.form());
    String back = Links.to(place.name()) + "?guard";
    return asOwner(place)
        .chain(
            () ->
                switch (visit.form().get("do")) {
                  case "save" ->
                      visit.attempt(
                          () ->
                              guards
                                  .put(scope, form.toGuard())
                                  .map(
                                      isNew ->
                                          visit.redirect(
                                              back,
                                              "notice",
                                              "Saved. The guard holds from now on.")),
                          () -> editor(place, form));
                  case "remove" ->
                      guards
                          .delete(scope)
                          .map(
                              existed ->
                                  visit.redirect(
                                      back, "notice", "Removed. The guards above decide now."));
                  default -> editor(place, form);
                });
  }

  private Uni<View> editor(Place place, GuardForm form) {
    Name name = place.name();
    ObjectNode model =
        place.model().setAll(form.toModel(place.visit().shared().path("error").asText()));
    if (model.findValues("fault").stream().anyMatch(JsonNode::isTextual)) {
      place.visit().shared().put("error", "nothing was saved; see the marked rule");
    }
    return asOwner(place)
        .chain(permit -> access.deciders(permit, name))
        .invoke(
            deciders -> {
              for (Operation operation : Operation.values()) {
                if (operation != Operation.MANAGE || name.isContainer()) {
                  ObjectNode row =
                      model
                          .withArray("deciders")
                          .addObject()
                          .put("operation", operation.wireName());
                  Optional.ofNullable(deciders.get(operation))
                      .ifPresent(decider -> describe(row, operation, decider));
                }
              }
            })
        .chain(() -> guards.find(Scope.of(name)))
        .map(own -> place.visit().page("guard", model.put("exists", own.isPresent())));
  }

  private static void describe(ObjectNode row, Operation operation, Decider decider) {
    row.put("path", decider.scope().name().inAccount())
        .put("href", Links.to(decider.scope().name()))
        .put("joint", decider.require() == Guard.Require.ALL ? "and" : "or");
    for (GuardRule rule : decider.rules()) {
      Set<Integer> levels = new TreeSet<>(rule.levels(operation));
      row.withArray("admits")
          .addObject()
          .put("policy", rule.policy())
          .put(
              "levels",
              levels.isEmpty()
                  ? "Nobody"
                  : levels.size() > Wire.MAX_LEVEL
                      ? "Any level"
                      : levels.stream()
                          .map(String::valueOf)
                          .collect(Collectors.joining(", ", "Level ", "")));
    }
  }

  private Uni<Permit> asOwner(Place place) {
    return access.require(place.caller(), List.of(Need.ownership(place.name().account())));
  }
}
