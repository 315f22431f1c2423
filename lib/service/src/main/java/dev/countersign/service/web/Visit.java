package dev.countersign.service.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.Text;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Query;
import dev.countersign.service.http.RequestIds;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** One request of a browser: its cookies, its form, and the page that answers it. */
public final class Visit {
  static final String POLICY_HEADER = "Content-Security-Policy";

  private static final String CSRF = "csrf";
  private static final String BROWSER = "browser";
  private static final String FLASH = "flash";
  private static final int MAX_FLASH_LENGTH = 400;
  private static final Duration BROWSER_LIFETIME = Duration.ofDays(30);
  private static final Duration FLASH_LIFETIME = Duration.ofMinutes(1);

  private final Website site;
  private final RoutingContext routing;
  private final Cookies cookies;
  private final ObjectNode shared = Json.object();
  private Query form = Query.parse("");
  private int status = 200;

  Visit(Website site, RoutingContext routing) {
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

  /** What whichever page answers will show, such as the navigation. */
  public ObjectNode shared() {
    return shared;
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
   * A random name of this browser, which no other host can set. Call it only where cookies are
   * sent.
   */
  public String browser() {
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
      throw new Problem(
          403,
          "this change did not come from a page that this browser was shown; reload the page and try again");
    }
  }

  /**
   * Goes to a page that then shows the message, once. The kind is {@code notice} or {@code error}.
   */
  public View redirect(String location, String kind, String message) {
    return redirect(location, Json.object().put(kind, Text.abridged(message, MAX_FLASH_LENGTH)));
  }

  /** Goes to a page whose model then has these members, once. */
  public View redirect(String location, ObjectNode members) {
    cookies.keep(FLASH, members, FLASH_LIFETIME);
    return View.redirect(location);
  }

  /**
   * Runs a form's action. If that is refused, the form's page comes again, with the cause and with
   * what was typed.
   */
  public Uni<View> attempt(Supplier<Uni<View>> action, Supplier<Uni<View>> again) {
    return Uni.createFrom()
        .deferred(action::get)
        .onFailure(
            failure ->
                failure instanceof InvalidInputException
                    || (failure instanceof Failure && Problems.from(failure).status() != 401))
        .recoverWithUni(
            failure -> {
              note(Problems.from(failure));
              return again.get();
            });
  }

  /** Gives the next page this problem's status and message. */
  public void note(Problem problem) {
    status = problem.status();
    shared.put("error", problem.detail());
  }

  public View page(String template, JsonNode model) {
    return page(status, template, model);
  }

  public View page(int pageStatus, String template, JsonNode model) {
    String nonce = Secrets.random(18);
    ObjectNode data = Json.object().put("site", site.title).put("nonce", nonce);
    // A post from another site brings no cookies, and a new name would replace the browser's own.
    if (!"cross-site".equals(routing.request().getHeader("Sec-Fetch-Site"))
        || routing.request().method().equals(HttpMethod.GET)) {
      data.put(CSRF, Secrets.sha256(browser()));
    }
    ObjectNode typed = data.putObject("typed");
    form.names().forEach(field -> typed.put(field, form.get(field)));
    cookies.take(FLASH).ifPresent(flash -> data.setAll((ObjectNode) flash));
    data.setAll(shared);
    data.setAll((ObjectNode) model);
    return new View(
            pageStatus,
            View.PRIVATE,
            Markup.withInvisiblesShown(site.templates.getTemplate(template).render(plain(data))))
        .with("Content-Type", "text/html; charset=utf-8")
        // Not 'self' for scripts, since uploads are served from the CP's origin too.
        .with(
            POLICY_HEADER,
            "default-src 'none'; script-src 'nonce-%1$s'; style-src 'nonce-%1$s'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
                .formatted(nonce));
  }

  public View problemPage(Problem problem) {
    String heading =
        switch (problem.status()) {
          case 401, 403 -> "Not allowed";
          case 404 -> "Nothing here";
          case 429, 502, 503, 504 -> "Try again in a moment";
          default -> problem.status() < 500 ? "That did not work" : "Something went wrong";
        };
    shared.remove("error");
    return page(
        problem.status(),
        "problem",
        Json.object()
            .put("heading", heading)
            .put("detail", problem.detail())
            .put("request", RequestIds.of(routing.request())));
  }

  /** Maps and lists, which templates read with no reflection. */
  private static Object plain(JsonNode json) {
    if (json.isObject()) {
      return json.propertyStream()
          .filter(member -> !member.getValue().isNull())
          .collect(Collectors.toMap(Map.Entry::getKey, member -> plain(member.getValue())));
    }
    if (json.isArray()) {
      return json.valueStream().map(Visit::plain).toList();
    }
    if (json.isIntegralNumber()) {
      return json.longValue();
    }
    return json.isBoolean() ? json.booleanValue() : json.asText();
  }
}
