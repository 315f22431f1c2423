package dev.countersign.cp.door.browser;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.guard.GuardListing;
import dev.countersign.cp.guard.GuardTable;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.objects.FolderLookup;
import dev.countersign.cp.objects.GuardReview;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Page;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.web.Flash;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An owner's pages for guards. */
@Singleton
class GuardPages {
  private static final String HOW_TO_INSIST = "To insist, tick the box above the Save button.";

  /** An entry in the list of an account's guards. */
  record Summary(Item item, List<String> policies, String publicOperations, boolean inherits) {}

  /**
   * Why a guard on a name may cover nothing.
   *
   * @param meant the file or folder whose name differs only in the final slash
   * @param isAbsent whether nothing is stored under the name
   */
  record NameWarning(@Nullable Item meant, String complaint, boolean isAbsent) {
    static final NameWarning NONE = new NameWarning(null, "", false);
    static final NameWarning ABSENT = new NameWarning(null, "", true);
  }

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

  Uni<View> list(BrowserRequest request) {
    boolean looksUp = request.exchange().query().has("name");
    return asOwner(request)
        .chain(ownership -> looksUp ? lookUp(request) : listPage(request, ownership));
  }

  Uni<View> show(BrowserRequest request) {
    return asOwner(request).chain(ownership -> new Editor(request, ownership).showStored());
  }

  Uni<View> change(BrowserRequest request) {
    GuardForm form = GuardForm.read(request.exchange().form());
    return asOwner(request).chain(ownership -> new Editor(request, ownership).submit(form));
  }

  private Uni<Permit> asOwner(BrowserRequest request) {
    return access.require(request.caller(), List.of(Need.ownership(request.name().account())));
  }

  private Uni<View> listPage(BrowserRequest request, Permit ownership) {
    Page page = Page.of(request.exchange().routing().request());
    return guards
        .list(ownership, request.name().account(), page)
        .map(found -> Templates.guards(request.item(), summaries(request, found), found.next()))
        .map(request.exchange()::page);
  }

  private static List<Summary> summaries(BrowserRequest request, GuardListing page) {
    return page.guards().stream().map(entry -> summary(request, entry)).toList();
  }

  private static Summary summary(BrowserRequest request, GuardListing.Entry entry) {
    Name name = Name.within(request.name().account(), entry.path());
    Guard guard = Guard.fromJson(JsonInput.of(entry.guard()));
    return new Summary(
        Item.of(request.exchange(), name),
        guard.rules().stream().map(GuardRule::policy).toList(),
        guard.publicOperations().stream()
            .map(Operation::wireName)
            .collect(Collectors.joining(" and ")),
        guard.inherits());
  }

  /** Goes to the guard of the typed name, or to that of the file or folder that it nearly names. */
  private Uni<View> lookUp(BrowserRequest request) {
    Name typed =
        Name.within(request.name().account(), request.exchange().query().get("name").strip());
    return folderLookup
        .namesake(request.caller(), typed)
        .onFailure(Failure.class)
        .recoverWithItem(Optional.empty())
        .map(meant -> View.redirect(editorOf(meant.orElse(typed))));
  }

  private static String editorOf(Name name) {
    return Links.to(name) + "?guard";
  }

  /** One request to the page of one name's guard. */
  private final class Editor {
    private final BrowserRequest request;
    private final WebExchange exchange;
    private final Permit ownership;
    private final Scope scope;

    /** Why the review stopped the guard from being saved, if it did. The owner may overrule it. */
    private @Nullable Throwable objection;

    Editor(BrowserRequest request, Permit ownership) {
      this.request = request;
      this.exchange = request.exchange();
      this.ownership = ownership;
      this.scope = Scope.of(request.name());
    }

    Uni<View> showStored() {
      return guards.get(ownership, scope).chain(guard -> show(GuardForm.of(guard), null));
    }

    Uni<View> submit(GuardForm form) {
      return switch (exchange.form().get("do")) {
        case "save" -> exchange.attempt(() -> save(form.toGuard()), failure -> show(form, failure));
        case "remove" ->
            guards
                .delete(ownership, scope)
                .map(existed -> done("Removed. The guards above decide now."));
        default -> show(form, null);
      };
    }

    private Uni<View> save(Guard guard) {
      Uni<Void> reviewed =
          exchange.form().has("exact")
              ? Uni.createFrom().voidItem()
              : review.check(request.caller(), request.name(), guard, HOW_TO_INSIST);
      return reviewed
          .onFailure(Failure.class)
          .invoke(failure -> objection = failure)
          .chain(() -> guards.put(ownership, scope, guard))
          .map(isNew -> done("Saved. The guard holds from now on."));
    }

    private View done(String notice) {
      return exchange.redirect(editorOf(request.name()), Flash.ofNotice(notice));
    }

    private Uni<View> show(GuardForm form, @Nullable Failure failure) {
      GuardGrid grid = GuardGrid.of(form, failure);
      return Uni.combine()
          .all()
          .unis(
              access.decidingGuards(ownership, request.name()),
              warningOfName(),
              guards.get(ownership, scope))
          .usingConcurrencyOf(1)
          .with(
              (deciding, warning, own) ->
                  page(grid, EffectiveAccess.of(request, deciding), warning, own.isPresent()));
    }

    private View page(
        GuardGrid grid, List<EffectiveAccess> effective, NameWarning warning, boolean exists) {
      boolean hasNamesake = warning.meant() != null;
      // Where the page shows the cause in its place, the banner only points there.
      if (grid.marksARule()) {
        exchange.showError("nothing was saved; see the marked rule");
      } else if (hasNamesake && objection instanceof Conflict) {
        exchange.showError("nothing was saved; see the warning. " + HOW_TO_INSIST);
      }
      boolean mayInsist = hasNamesake || objection != null;
      return exchange.page(
          Templates.guard(request.item(), warning, effective, grid, exists, mayInsist));
    }

    /** There is no warning while the store is away, so that the page works without it. */
    private Uni<NameWarning> warningOfName() {
      return folderLookup
          .namesake(request.caller(), request.name())
          .chain(namesake -> namesake.map(this::warningOfNamesake).orElseGet(this::warningIfAbsent))
          .onFailure(Failure.class)
          .recoverWithItem(NameWarning.NONE);
    }

    private Uni<NameWarning> warningOfNamesake(Name meant) {
      String complaint = GuardReview.complaint(request.name(), meant);
      return Uni.createFrom().item(new NameWarning(Item.of(exchange, meant), complaint, false));
    }

    private Uni<NameWarning> warningIfAbsent() {
      return folderLookup
          .exists(request.caller(), request.name())
          .map(exists -> exists ? NameWarning.NONE : NameWarning.ABSENT);
    }
  }
}
