package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Testbed;
import dev.countersign.it.support.Visitor;
import dev.countersign.protocol.GrantRequest;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Finds every route in both services' compiled classes, and tries it with no credentials and with
 * the wrong ones.
 */
class EveryRouteIT {
  private static final String REST = "jakarta.ws.rs.";
  private static final List<String> METHODS =
      List.of(
          "GET",
          "HEAD",
          "PUT",
          "POST",
          "DELETE",
          "PATCH",
          "COPY",
          "MOVE",
          "MKCOL",
          "PROPFIND",
          "PROPPATCH",
          "LOCK",
          "UNLOCK");

  /**
   * All that a stranger may call. Each step of a round or a sign-in has checks of its own, which
   * the browser's tests try.
   */
  private static final Set<String> OPEN =
      Set.of(
          "GET /.well-known/jwks.json",
          "GET /.well-known/countersign-cp",
          "POST /tokens",
          "POST /recalls",
          "GET /info",
          "GET /healthcheck",
          "POST /session-exchanges",
          "POST /invitation-acceptances",
          "GET /join",
          "GET /join/choice",
          "POST /logouts/{source}",
          "POST /policies/{id}/authorize",
          "POST /.well-known/countersign-return",
          "GET /sign-in/oidc/{source}");

  /** What any user of the ACP may do, if only to itself. */
  private static final Pattern FOR_ANY_USER =
      Pattern.compile("\\w+ (/|/sessions.*|/console/me.*|/sign-in.*|/sign-out|/rounds/.*)");

  /**
   * The CP's handlers of raw paths, each with a path to the account's object. A new one must be
   * added here.
   */
  private static final Map<String, String> RAW =
      Map.of(
          "SwiftRoutes",
          "/v1/%s/c/o",
          "GuardRoutes",
          "/guards/%s/c/o",
          "S3Routes",
          "/s3/%s/c/o",
          "DavRoutes",
          "/dav/%s/c/o",
          "WebRoutes",
          "/files/%s/c/o",
          "ForwardAuth",
          "/forward-auth/%s/c/o");

  /** A request that is refused before access is decided has a bad parameter, method or body. */
  private static final Set<Integer> REFUSALS = Set.of(400, 401, 403, 405, 501);

  /** Swift's bulk delete answers 200, and decides for each name in its body. */
  private static final Pattern REFUSES_EACH_NAME =
      Pattern.compile("(POST|DELETE) /v1/.*\\?bulk-delete.*");

  private final Cp cp = Cp.shared();
  private final Acp acp = Acp.shared();

  @Test
  void theAcpsRoutes() {
    AcpUser user = acp.newUser();
    AcpUser owner = acp.newOwner();
    String policy = acp.newPolicy().path().replace("/policies/", "");
    Map<AcpUser, PageSession> pages =
        Map.of(user, PageSession.of(acp, user), owner, PageSession.of(acp, owner));
    List<String> routes = restRoutes(classesOf("acp"));

    assertThat(routes)
        .hasSizeGreaterThan(50)
        .filteredOn(route -> !OPEN.contains(route))
        .allSatisfy(
            route -> {
              String line =
                  route
                      .replace("{id}", policy)
                      .replace("{name}", "admin")
                      .replaceAll("\\{\\w+}", "1");
              assertThat(acp.statusOf(line, "")).as(route).isIn(401, 403);
              if (!FOR_ANY_USER.matcher(route).matches()) {
                assertThat(statusAs(user, pages.get(user), line))
                    .as(route + " as a user")
                    .isEqualTo(403);
              }
              if (route.matches(".*(/users|/user-imports|/groups|/policies/\\{id}).*")) {
                assertThat(statusAs(owner, pages.get(owner), line))
                    .as(route + " as another owner")
                    .isIn(403, 404);
              }
            });
  }

  @Test
  void theCpsRoutes() {
    Account account = cp.newAccount();
    account.put("/c/o", "kept");
    Account other = cp.newAccount();
    String strangers =
        "X-Auth-Token: "
            + other.owner().session()
            + ","
            + Consumer.of(other, "", "read list write delete manage").token();
    JavaClasses classes = classesOf("cp");

    assertThat(restRoutes(classes))
        .hasSizeGreaterThan(12)
        .filteredOn(route -> !OPEN.contains(route))
        .allSatisfy(
            route -> {
              String line =
                  route.replace("{account}", account.name()).replaceAll("\\{\\w+}", "owner");
              assertThat(cp.statusOf(line, "")).as(route).isEqualTo(401);
              if (route.contains("/access-keys")) {
                // Another tenant may use these routes, but only for keys of its own.
                assertThat(cp.statusOf(line + "?account=" + account.name(), "", strangers))
                    .as(route)
                    .isIn(403, 404);
              } else if (!route.contains("/tokens/self")) {
                assertThat(
                        cp.statusOf(
                            line,
                            "",
                            strangers,
                            "Authorization: Bearer " + other.owner().session()))
                    .as(route)
                    .isEqualTo(401);
              }
            });
    assertThat(
            classes.stream()
                .filter(
                    type ->
                        type.getDirectDependenciesFromSelf().stream()
                            .anyMatch(
                                use ->
                                    use.getTargetClass()
                                        .getName()
                                        .equals("io.vertx.ext.web.Router")))
                .map(type -> type.getSimpleName()))
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(
                    RAW.keySet().stream(),
                    Stream.of("RawRoutes", "InfoRoutes", "RouteDeclarations"))
                .toList());
    RAW.values()
        .forEach(
            path ->
                METHODS.forEach(
                    method -> {
                      String line = method + " " + path.formatted(account.name());
                      String[] headers = {
                        "Destination: "
                            + (path.startsWith("/dav")
                                ? path.formatted(account.name()) + "2"
                                : "c/p"),
                        "Lock-Token: <x>"
                      };
                      assertThat(cp.statusOf(line, "", headers)).as(line).isIn(401, 403, 405);
                      assertThat(cp.statusOf(line, "", headers[0], headers[1], strangers))
                          .as(line + " as another tenant")
                          .isIn(401, 403, 405);
                    }));
    assertThat(account.asOwner().get(account.path("/c/o")).asString()).isEqualTo("kept");
  }

  /**
   * A parameter can choose another handler inside a door. Here another tenant, with the credentials
   * that the door expects, tries each one on an account that has no guard.
   */
  @Test
  void theCpsQueryParameters() {
    Account account = cp.newAccount();
    account.put("/c/o", "kept");
    CpUser stranger = cp.newAccount().owner();
    Visitor visitor = new Visitor(cp).signIn(stranger);
    List<String> headers = visitor.headers();
    headers.add("X-Auth-Token: " + stranger.session());
    S3Door s3 =
        new S3Door(URI.create(cp.url()), S3Door.of(account, stranger.session()).credentials());
    List<String> lines = requestsWithParameters(account);

    assertThat(lines)
        .as("parameters that are known to exist")
        .contains(
            "GET /v1/%s/c/o?multipart-manifest=get".formatted(account.name()),
            "GET /guards/%s/?list".formatted(account.name()),
            "POST /s3/%s/c/o?uploads".formatted(account.name()),
            "GET /files/%s/?usage".formatted(account.name()));
    Map<String, Integer> admitted = new TreeMap<>();
    try (RawHttp http = cp.raw()) {
      for (String line : lines) {
        String[] parts = line.split(" ", 2);
        String body = line.startsWith("POST /files/") ? visitor.emptyForm() : "";
        Stream<String> sent =
            parts[1].startsWith("/s3/")
                ? Signed.of(cp, s3, parts[0], parts[1], Map.of(), "").headers().stream()
                : Stream.concat(headers.stream(), Stream.of("Content-Length: " + body.length()));
        int status = http.head(line, sent.toArray(String[]::new)).send(body).read().status();
        if (!REFUSALS.contains(status) && !REFUSES_EACH_NAME.matcher(line).matches()) {
          admitted.put(line, status);
        }
      }
    }
    assertThat(admitted).isEmpty();
    assertThat(account.asOwner().get(account.path("")).asString()).isEqualTo("c\n");
    assertThat(account.asOwner().get(account.path("/c")).asString()).isEqualTo("o\n");
    assertThat(account.asOwner().get(account.path("/c/o")).asString()).isEqualTo("kept");
  }

  /** Each door's parameters, with each method, on the account, its container and its object. */
  private static List<String> requestsWithParameters(Account account) {
    JavaClasses classes = classesOf("cp");
    List<String> lines = new ArrayList<>();
    for (JavaClass routes : classes) {
      if (RAW.containsKey(routes.getSimpleName())) {
        String object = RAW.get(routes.getSimpleName()).formatted(account.name());
        List<String> paths =
            List.of(object, object.replaceAll("o$", ""), object.replaceAll("c/o$", ""));
        for (String parameter : QueryParameters.in(classes, routes.getPackageName())) {
          for (String method : List.of("GET", "PUT", "POST", "DELETE")) {
            paths.forEach(path -> lines.add(method + " " + path + "?" + parameter));
          }
        }
      }
    }
    return lines;
  }

  /** A page gets a valid form, so that only the role can be what refuses it. */
  private int statusAs(AcpUser user, PageSession page, String line) {
    String body =
        line.contains(" /console")
            ? page.csrfField()
            : new GrantRequest("token", cp.key()).toJson().toString();
    return acp.statusOf(
        line,
        line.startsWith("GET") ? "" : body,
        "Authorization: Bearer " + user.session(),
        page.cookieHeader());
  }

  private static JavaClasses classesOf(String module) {
    return new ClassFileImporter().importPath(Testbed.home().resolve(module + "/target/classes"));
  }

  private static List<String> restRoutes(JavaClasses classes) {
    return classes.stream()
        .flatMap(type -> type.getMethods().stream())
        .flatMap(
            route ->
                METHODS.stream()
                    .filter(method -> route.isAnnotatedWith(REST + method))
                    .map(method -> method + " " + pathOf(route)))
        .sorted()
        .toList();
  }

  private static String pathOf(JavaMethod route) {
    return Stream.of(
            route.getOwner().tryGetAnnotationOfType(REST + "Path"),
            route.tryGetAnnotationOfType(REST + "Path"))
        .flatMap(Optional::stream)
        .map(path -> "/" + path.get("value").orElseThrow())
        .collect(Collectors.joining())
        .replaceAll("/+", "/");
  }
}
