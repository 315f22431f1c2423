package dev.countersign.service.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Query;
import dev.countersign.service.http.RequestIds;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import io.quarkus.qute.TemplateInstance;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One request of a browser: its cookies, its form, and the page that answers it. */
public final class WebExchange {
  static final String POLICY_HEADER = "Content-Security-Policy";

  private static final String CSRF = "csrf";
  private static final String BROWSER = "browser";
  private static final String FLASH = "flash";

  private static final Duration BROWSER_LIFETIME = Duration.ofDays(30);
  private static final Duration FLASH_LIFETIME = Duration.ofMinutes(1);

  private final Website site;
  private final RoutingContext routing;
  private final Cookies cookies;

  private Query form = Query.parse("");
  private int status = 200;
  private @Nullable String signedIn;
  private List<Frame.Link> navigation = List.of();
  private @Nullable String error;

  WebExchange(Website site, RoutingContext routing) {
    this.site = site;
    this.routing = routing;
    this.cookies = new Cookies(site, routing);
  }

  public RoutingContext routing() {
    return routing;
  }

  public Cookies cookies() {
    return cookies;
  }

  public Query query() {
    return Query.of(routing.request());
  }

  /** Empty until {@link #readForm} has run. */
  public Query form() {
    return form;
  }

  /** The lines of a text area, without blank ones. */
  public List<String> lines(String field) {
    return form.get(field).lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
  }

  /** The configured origin that the browser used. A Host header never makes up a new one. */
  public String origin() {
    String suffix = "://" + routing.request().getHeader("Host");
    return site.origins.stream()
        .filter(origin -> origin.endsWith(suffix))
        .findFirst()
        .orElse(site.origins.get(0));
  }

  /**
   * This browser's random id, which no other host can set. A request that came without cookies must
   * not ask for it, since the new id would replace the browser's own.
   */
  public String browserId() {
    return cookies
        .get(BROWSER)
        .map(JsonNode::asText)
        .orElseGet(
            () -> {
              String fresh = Secrets.random(24);
              cookies.keep(BROWSER, TextNode.valueOf(fresh), BROWSER_LIFETIME);
              return fresh;
            });
  }

  /** Reads a form that one of this service's own pages sent, and fails with 403 on any other. */
  public Uni<Void> readForm(int maxBytes) {
    return readForeignForm(maxBytes).invoke(() -> requireOwnPage(form.get(CSRF)));
  }

  /** For the two steps of a round that another site's page posts. */
  public Uni<Void> readForeignForm(int maxBytes) {
    return JsonBody.bytes(routing.request(), maxBytes)
        .invoke(bytes -> form = Query.parse(new String(bytes, ISO_8859_1)))
        .replaceWithVoid();
  }

  public void requireOwnPage(String csrfToken) {
    boolean fromElsewhere =
        !requireNonNullElse(routing.request().getHeader("Sec-Fetch-Site"), "same-origin")
            .equals("same-origin");
    if (fromElsewhere
        || cookies
            .get(BROWSER)
            .filter(browser -> Secrets.equal(csrfToken, Secrets.sha256(browser.asText())))
            .isEmpty()) {
      throw new Forbidden(
          "this change did not come from a page that this browser was shown; reload the page and try again");
    }
  }

  /** Names the visitor, and gives the navigation, on whichever page answers. */
  public void showSignedIn(String name, List<Frame.Link> links) {
    signedIn = name;
    navigation = links;
  }

  /** Puts an error at the top of whichever page answers, in place of any earlier one. */
  public void showError(String clause) {
    error = clause;
  }

  public View redirect(String location, Flash flash) {
    cookies.keep(FLASH, flash.toJson(), FLASH_LIFETIME);
    return View.redirect(location);
  }

  /** What the redirect that led here left. It is gone once a page has been rendered. */
  public Flash flash() {
    return cookies.get(FLASH).map(Flash::fromJson).orElse(Flash.NONE);
  }

  /**
   * Runs a form's action. If that fails, {@code again} gives the form's page once more, which then
   * has the failure's status and message.
   */
  public Uni<View> attempt(Supplier<Uni<View>> action, Function<Failure, Uni<View>> again) {
    return Uni.createFrom()
        .deferred(action::get)
        .onFailure(WebExchange::belongsOnForm)
        .recoverWithUni(
            thrown -> {
              Failure failure = Failure.of(thrown);
              status = Problems.from(failure).status();
              error = failure.detail();
              return again.apply(failure);
            });
  }

  public View page(TemplateInstance template) {
    return page(status, template);
  }

  public View page(int pageStatus, TemplateInstance template) {
    Frame frame = frame();
    String html = template.data("frame", frame).render();
    return new View(pageStatus, View.PRIVATE, Markup.withInvisiblesShown(html))
        .with("Content-Type", "text/html; charset=utf-8")
        // Not 'self' for scripts, since uploads are served from the CP's origin too.
        .with(
            POLICY_HEADER,
            "default-src 'none'; script-src 'nonce-%1$s'; style-src 'nonce-%1$s'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
                .formatted(frame.nonce()));
  }

  public View problemPage(Failure failure) {
    Problem problem = Problems.from(failure);
    String heading =
        switch (problem.status()) {
          case 401, 403 -> "Not allowed";
          case 404 -> "Nothing here";
          case 429, 502, 503, 504 -> "Try again in a moment";
          default -> problem.status() < 500 ? "That did not work" : "Something went wrong";
        };
    error = null;
    return page(
        problem.status(),
        Templates.problem(heading, problem.detail(), RequestIds.of(routing.request())));
  }

  private Frame frame() {
    Flash flash = flash();
    cookies.take(FLASH);
    return new Frame(
        site.title,
        Secrets.random(18),
        isCrossSitePost() ? null : Secrets.sha256(browserId()),
        signedIn,
        navigation,
        error == null ? flash.error() : error,
        flash.notice());
  }

  /** A browser sends none of our cookies with such a request. */
  private boolean isCrossSitePost() {
    return "cross-site".equals(routing.request().getHeader("Sec-Fetch-Site"))
        && !routing.request().method().equals(HttpMethod.GET);
  }

  /** A bug goes to the problem page instead, and missing credentials lead to a sign-in. */
  private static boolean belongsOnForm(Throwable thrown) {
    return thrown instanceof InvalidInputException
        || (thrown instanceof Failure && !(thrown instanceof Unauthenticated));
  }
}
