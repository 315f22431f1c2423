package dev.countersign.cp.door.browser;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.access.ChallengeRequired;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.web.JsonPages;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.function.Function;

/** The front door for browsers. */
@Singleton
class WebRoutes {
  private static final int MAX_OWNERS_FORM_BYTES = 256 * 1024;

  private final BrowserCallers browserCallers;
  private final BrowserRounds rounds;
  private final OwnerSignIn signIn;
  private final FolderPage folders;
  private final FilePages files;
  private final ChangeForms changes;
  private final GuardPages guards;
  private final UsagePage usage;

  WebRoutes(
      BrowserCallers browserCallers,
      BrowserRounds rounds,
      OwnerSignIn signIn,
      FolderPage folders,
      FilePages files,
      ChangeForms changes,
      GuardPages guards,
      UsagePage usage) {
    this.browserCallers = browserCallers;
    this.rounds = rounds;
    this.signIn = signIn;
    this.folders = folders;
    this.files = files;
    this.changes = changes;
    this.guards = guards;
    this.usage = usage;
  }

  void register(@Observes Router router) {
    Map<String, Function<Visit, Uni<View>>> pages =
        Map.of(
            "GET /",
            visit -> Uni.createFrom().item(signIn.start(visit)),
            "POST /sign-in",
            signIn::signIn,
            "POST /sign-out",
            signIn::signOut,
            "POST " + Round.RETURN_PATH,
            visit -> visit.readForeignForm(Round.MAX_FORM_BYTES).map(read -> Round.receive(visit)));
    Function<HttpServerRequest, String> line =
        request -> request.method().name() + " " + request.path();
    RawRoutes.serve(
        router,
        request -> pages.containsKey(line.apply(request)),
        context -> show(context, requireNonNull(pages.get(line.apply(context.request())))),
        this::refuse);
    RawRoutes.serve(
        router,
        Round.PREFIX,
        context ->
            show(
                context,
                visit ->
                    rounds.finish(
                        visit, context.request().path().substring(Round.PREFIX.length()))),
        this::refuse);
    RawRoutes.serve(router, Links.PREFIX, this::handle, this::refuse);
    RawRoutes.intercept(
        router,
        WebRoutes::isSwiftLinkInBrowser,
        context ->
            show(
                context,
                visit ->
                    Uni.createFrom().item(View.redirect(Links.to(nameAfter("/v1/", context))))),
        this::refuse);
  }

  private static boolean isSwiftLinkInBrowser(HttpServerRequest request) {
    return JsonPages.isNavigation(request)
        && request.method().equals(HttpMethod.GET)
        && request.uri().startsWith("/v1/")
        && !request.headers().contains(Wire.TOKEN_HEADER);
  }

  private Uni<?> handle(RoutingContext context) {
    Visit visit = browserCallers.begin(context);
    Name name = nameAfter(Links.PREFIX, context);
    Query query = visit.query();
    String method = context.request().method().name();
    return browserCallers
        .identify(visit, name)
        .map(caller -> new BrowserRequest(visit, name, caller))
        .call(
            place -> {
              if (method.equals("PUT")) {
                return files.upload(place);
              }
              if (method.matches("GET|HEAD") && (query.has("download") || query.has("raw"))) {
                return files.send(place);
              }
              Uni<View> page =
                  switch (method) {
                    case "GET", "HEAD" -> get(place, query);
                    case "POST" ->
                        visit
                            .readForm(
                                place.isOwner() ? MAX_OWNERS_FORM_BYTES : Round.MAX_FORM_BYTES)
                            .chain(
                                () ->
                                    query.has("guard") ? guards.change(place) : post(place, query));
                    default -> throw Problems.ofStatus(405);
                  };
              return page.invoke(() -> rounds.arrived(visit))
                  .invoke(view -> view.send(context.response()));
            })
        .onFailure(
            failure ->
                BrowserFailures.isNotAdmitted(failure)
                    && !isForScript(context)
                    && !context.response().headWritten())
        .recoverWithItem(
            failure -> {
              notAdmitted(visit, name, Failure.of(failure)).send(context.response());
              return null;
            });
  }

  private Uni<View> get(BrowserRequest place, Query query) {
    if (query.has("guards")) {
      return guards.list(place);
    }
    if (query.has("guard")) {
      return guards.show(place);
    }
    if (query.has("usage")) {
      return usage.show(place);
    }
    if (query.has("rename") || query.has("delete")) {
      return changes.ask(place);
    }
    return place.name().isFolder() ? folders.show(place) : files.show(place);
  }

  private Uni<View> post(BrowserRequest place, Query query) {
    if (query.has("rename")) {
      return place.visit().attempt(() -> changes.rename(place), () -> changes.ask(place));
    }
    if (query.has("delete")) {
      return place.visit().attempt(() -> changes.delete(place), () -> changes.ask(place));
    }
    return place.visit().attempt(() -> changes.makeFolder(place), () -> folders.show(place));
  }

  private View notAdmitted(Visit visit, Name name, Failure failure) {
    return failure instanceof ChallengeRequired required
        ? rounds.challenge(visit, name, required.decision().toJson())
        : visit.page(
            403,
            "denied",
            Links.describe(visit, name)
                .put("account", name.account())
                .put("detail", failure.detail()));
  }

  private Uni<?> show(RoutingContext context, Function<Visit, Uni<View>> page) {
    return page.apply(browserCallers.begin(context)).invoke(view -> view.send(context.response()));
  }

  private void refuse(RoutingContext context, Failure failure) {
    Problem problem = BrowserFailures.answerTo(failure);
    if (isForScript(context)) {
      Answers.send(context.response(), problem);
    } else {
      browserCallers.begin(context).problemPage(problem).send(context.response());
    }
  }

  private static boolean isForScript(RoutingContext context) {
    return context.request().method().equals(HttpMethod.PUT)
        || "raw".equals(context.request().query());
  }

  private static Name nameAfter(String prefix, RoutingContext context) {
    return Name.parse(Name.decode(context.request().path().substring(prefix.length())));
  }
}
