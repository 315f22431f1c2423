package dev.countersign.cp.door.browser;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.access.ChallengeRequired;
import dev.countersign.cp.http.Audience;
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
import dev.countersign.service.web.WebExchange;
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
  private final KeyPages keys;
  private final UsagePage usage;

  WebRoutes(
      BrowserCallers browserCallers,
      BrowserRounds rounds,
      OwnerSignIn signIn,
      FolderPage folders,
      FilePages files,
      ChangeForms changes,
      GuardPages guards,
      KeyPages keys,
      UsagePage usage) {
    this.browserCallers = browserCallers;
    this.rounds = rounds;
    this.signIn = signIn;
    this.folders = folders;
    this.files = files;
    this.changes = changes;
    this.guards = guards;
    this.keys = keys;
    this.usage = usage;
  }

  void register(@Observes Router router) {
    Map<String, Function<WebExchange, Uni<View>>> pages =
        Map.of(
            "GET /",
            exchange -> Uni.createFrom().item(signIn.start(exchange)),
            "POST /sign-in",
            signIn::signIn,
            "POST /sign-out",
            signIn::signOut,
            "POST " + Round.RETURN_PATH,
            exchange ->
                exchange
                    .readForeignForm(Round.MAX_FORM_BYTES)
                    .map(read -> Round.receive(exchange)));
    Function<HttpServerRequest, String> line =
        request -> request.method().name() + " " + request.path();
    RawRoutes open = RawRoutes.admitting(Audience.ANYONE, router);
    open.serve(
        request -> pages.containsKey(line.apply(request)),
        context -> show(context, requireNonNull(pages.get(line.apply(context.request())))),
        this::refuse);
    open.serve(Round.PREFIX, context -> show(context, this::finishRound), this::refuse);
    RawRoutes.admitting(Audience.AS_ACCESS_DECIDES, router)
        .serve(Links.PREFIX, this::handle, this::refuse);
    open.intercept(
        WebRoutes::isSwiftLinkInBrowser,
        context -> show(context, WebRoutes::redirectSwiftLink),
        this::refuse);
  }

  private Uni<View> finishRound(WebExchange exchange) {
    return rounds.finish(
        exchange, exchange.routing().request().path().substring(Round.PREFIX.length()));
  }

  private static Uni<View> redirectSwiftLink(WebExchange exchange) {
    return Uni.createFrom().item(View.redirect(Links.to(nameAfter("/v1/", exchange.routing()))));
  }

  private static boolean isSwiftLinkInBrowser(HttpServerRequest request) {
    return JsonPages.isNavigation(request)
        && request.method().equals(HttpMethod.GET)
        && request.uri().startsWith("/v1/")
        && !request.headers().contains(Wire.TOKEN_HEADER);
  }

  private Uni<?> handle(RoutingContext context) {
    WebExchange exchange = browserCallers.exchange(context);
    Name name = nameAfter(Links.PREFIX, context);
    Query query = exchange.query();
    return browserCallers
        .identify(exchange, name)
        .call(caller -> dispatch(new BrowserRequest(exchange, name, caller), query))
        .onFailure(
            failure ->
                BrowserFailures.isNotAdmitted(failure)
                    && !isForScript(context)
                    && !context.response().headWritten())
        .recoverWithItem(
            failure -> {
              notAdmitted(exchange, name, Failure.of(failure)).send(context.response());
              return null;
            });
  }

  private Uni<?> dispatch(BrowserRequest request, Query query) {
    return switch (request.exchange().routing().request().method().name()) {
      case "PUT" -> files.upload(request);
      case "GET", "HEAD" ->
          query.has("download") || query.has("raw")
              ? files.send(request)
              : send(request.exchange(), get(request, query));
      case "POST" -> send(request.exchange(), readForm(request).chain(() -> post(request, query)));
      default -> throw Problems.ofStatus(405);
    };
  }

  private Uni<?> send(WebExchange exchange, Uni<View> page) {
    return page.invoke(() -> rounds.arrived(exchange))
        .invoke(view -> view.send(exchange.routing().response()));
  }

  private static Uni<Void> readForm(BrowserRequest request) {
    return request
        .exchange()
        .readForm(request.isOwner() ? MAX_OWNERS_FORM_BYTES : Round.MAX_FORM_BYTES);
  }

  private Uni<View> get(BrowserRequest request, Query query) {
    if (query.has("guards")) {
      return guards.list(request);
    }
    if (query.has("guard")) {
      return guards.show(request);
    }
    if (query.has("keys")) {
      return keys.list(request);
    }
    if (query.has("key")) {
      return keys.offer(request);
    }
    if (query.has("usage")) {
      return usage.show(request);
    }
    if (query.has("rename") || query.has("delete")) {
      return changes.ask(request);
    }
    return request.name().isFolder() ? folders.show(request) : files.show(request);
  }

  private Uni<View> post(BrowserRequest request, Query query) {
    if (query.has("guard")) {
      return guards.change(request);
    }
    if (query.has("keys")) {
      return keys.change(request);
    }
    if (query.has("key")) {
      return keys.makeForConsumer(request);
    }
    WebExchange exchange = request.exchange();
    if (query.has("rename")) {
      return exchange.attempt(() -> changes.rename(request), failure -> changes.ask(request));
    }
    if (query.has("delete")) {
      return exchange.attempt(() -> changes.delete(request), failure -> changes.ask(request));
    }
    return exchange.attempt(() -> changes.makeFolder(request), failure -> folders.show(request));
  }

  private View notAdmitted(WebExchange exchange, Name name, Failure failure) {
    return failure instanceof ChallengeRequired required
        ? rounds.challenge(exchange, name, required.decision())
        : exchange.page(403, Templates.denied(Item.of(exchange, name), null, failure.detail()));
  }

  private Uni<?> show(RoutingContext context, Function<WebExchange, Uni<View>> page) {
    return page.apply(browserCallers.exchange(context))
        .invoke(view -> view.send(context.response()));
  }

  private void refuse(RoutingContext context, Failure failure) {
    Problem problem = BrowserFailures.answerTo(failure);
    if (isForScript(context)) {
      Answers.send(context.response(), problem);
    } else {
      browserCallers.exchange(context).problemPage(problem).send(context.response());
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
