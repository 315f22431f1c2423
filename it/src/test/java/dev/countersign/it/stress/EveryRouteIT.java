package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.GrantRequest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
          "GET /info",
          "GET /healthcheck",
          "POST /session-exchanges",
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
              if (!route.contains("/tokens/self")) {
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
            Stream.concat(RAW.keySet().stream(), Stream.of("RawRoutes", "InfoRoutes")).toList());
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
