package dev.countersign.cp.door.browser;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.DecidingGuard;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.guard.GuardTable;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.objects.FolderLookup;
import dev.countersign.cp.objects.GuardReview;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Failure;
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
  private static final String HOW_TO_INSIST = "To insist, tick the box above the Save button.";

  private final Access access;
  private final GuardTable guards;
  private final GuardReview review;
  private final FolderLookup folderLookup;

  GuardPages(Access access, GuardTable guards, GuardReview review, FolderLookup folderLookup) {
    this.access = access;
    this.guards = guards;
    this.review = review;
    this.folderLookup = folderLookup;
  }

  Uni<View> list(BrowserRequest place) {
    Query query = place.visit().query();
    String account = place.name().account();
    return asOwner(place)
        .chain(
            ownership ->
                query.has("name")
                    ? lookUp(place, Name.within(account, query.get("name").strip()))
                    : guards
                        .list(ownership, account, Page.of(place.visit().routing().request()))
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

  Uni<View> show(BrowserRequest place) {
    return asOwner(place)
        .chain(ownership -> guards.get(ownership, Scope.of(place.name())))
        .chain(guard -> editor(place, GuardForm.of(guard)));
  }

  Uni<View> change(BrowserRequest place) {
    Visit visit = place.visit();
    Scope scope = Scope.of(place.name());
    GuardForm form = GuardForm.read(visit.form());
    String back = Links.to(place.name()) + "?guard";
    return asOwner(place)
        .chain(
            ownership ->
                switch (visit.form().get("do")) {
                  case "save" ->
                      visit.attempt(
                          () -> save(place, ownership, form.toGuard(), back),
                          () -> editor(place, form));
                  case "remove" ->
                      guards
                          .delete(ownership, scope)
                          .map(
                              existed ->
                                  visit.redirect(
                                      back, "notice", "Removed. The guards above decide now."));
                  default -> editor(place, form);
                });
  }

  private Uni<View> lookUp(BrowserRequest place, Name typed) {
    return folderLookup
        .namesake(place.caller(), typed)
        .onFailure(Failure.class)
        .recoverWithItem(Optional.empty())
        .map(meant -> View.redirect(Links.to(meant.orElse(typed)) + "?guard"));
  }

  private Uni<View> save(BrowserRequest place, Permit ownership, Guard guard, String back) {
    Visit visit = place.visit();
    Uni<Void> reviewed =
        visit.form().has("exact")
            ? Uni.createFrom().voidItem()
            : review.check(place.caller(), place.name(), guard, HOW_TO_INSIST);
    return reviewed
        .onFailure(Failure.class)
        .invoke(() -> visit.shared().put("mayInsist", true))
        .chain(() -> guards.put(ownership, Scope.of(place.name()), guard))
        .map(isNew -> visit.redirect(back, "notice", "Saved. The guard holds from now on."));
  }

  /** Says if the name is nearly another, or names nothing. The page works without the store. */
  private Uni<?> warnOfName(BrowserRequest place, ObjectNode model) {
    return folderLookup
        .namesake(place.caller(), place.name())
        .invoke(namesake -> namesake.ifPresent(meant -> suggest(place, meant, model)))
        .chain(() -> folderLookup.exists(place.caller(), place.name()))
        .invoke(exists -> model.put("isAbsent", !exists))
        .onFailure(Failure.class)
        .recoverWithNull();
  }

  private static void suggest(BrowserRequest place, Name meant, ObjectNode model) {
    String complaint = GuardReview.complaint(place.name(), meant);
    model
        .put("mayInsist", true)
        .putObject("meant")
        .put("path", meant.inAccount())
        .put("href", Links.to(meant))
        .put("complaint", complaint);
    if (place.visit().shared().path("error").asText().startsWith(complaint)) {
      place.visit().shared().put("error", "nothing was saved; see the warning. " + HOW_TO_INSIST);
    }
  }

  private Uni<View> editor(BrowserRequest place, GuardForm form) {
    return asOwner(place).chain(ownership -> editor(place, ownership, form));
  }

  private Uni<View> editor(BrowserRequest place, Permit ownership, GuardForm form) {
    Name name = place.name();
    ObjectNode model =
        place.model().setAll(form.toModel(place.visit().shared().path("error").asText()));
    if (model.findValues("fault").stream().anyMatch(JsonNode::isTextual)) {
      place.visit().shared().put("error", "nothing was saved; see the marked rule");
    }
    return access
        .decidingGuards(ownership, name)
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
        .call(() -> warnOfName(place, model))
        .chain(() -> guards.get(ownership, Scope.of(name)))
        .map(own -> place.visit().page("guard", model.put("exists", own.isPresent())));
  }

  private static void describe(ObjectNode row, Operation operation, DecidingGuard decider) {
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

  private Uni<Permit> asOwner(BrowserRequest place) {
    return access.require(place.caller(), List.of(Need.ownership(place.name().account())));
  }
}
