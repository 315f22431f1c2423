package dev.countersign.it.acp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import io.restassured.response.Response;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/** How a sign-in through an issuer ended: as a user with groups, or with a refusal. */
record SignIn(String user, List<String> groups, String refusal) {
  static SignIn withBearer(Acp acp, String token) {
    Response self = acp.withSession(token).get("/sessions/self");
    if (self.statusCode() == 200) {
      return new SignIn(self.path("user"), self.path("groups"), "");
    }
    assertThat(self.statusCode()).as(self.asString()).isEqualTo(401);
    return new SignIn("", List.of(), self.path("detail"));
  }

  /**
   * {@code atIssuer} takes the URL that the browser is sent to, and gives the one it returns to.
   */
  static SignIn inBrowser(Acp acp, String source, Function<String, String> atIssuer) {
    Map<String, String> cookies = cookiesAfter(acp, source, atIssuer);
    String page = acp.http().cookies(cookies).get("/console/me").asString();
    String refusal = String.join("", texts(page, "role=\"alert\">"));
    return refusal.isEmpty()
        ? new SignIn(texts(page, "<h1>").get(0), groupsOn(page), "")
        : new SignIn("", List.of(), refusal.replace("&#39;", "'"));
  }

  static Map<String, String> cookiesAfter(
      Acp acp, String source, Function<String, String> atIssuer) {
    Response away = acp.http().get("/sign-in/oidc/" + source + "?next=/console/me");
    Map<String, String> cookies = new HashMap<>(away.cookies());
    String callback = atIssuer.apply(away.header("Location")).substring(acp.url().length());
    cookies.putAll(acp.http().cookies(cookies).get(callback).cookies());
    return cookies;
  }

  void isAs(String name, String... expectedGroups) {
    assertThat(refusal).isEmpty();
    assertThat(user).isEqualTo(name);
    assertThat(groups).containsExactlyInAnyOrder(expectedGroups);
  }

  void isRefused(String reason) {
    assertThat(refusal).as("%s", this).containsIgnoringCase(reason);
  }

  private static List<String> groupsOn(String page) {
    return page.lines()
        .filter(line -> line.contains("Your groups:"))
        .flatMap(line -> texts(line, "class=\"tag\">").stream())
        .toList();
  }

  static List<String> texts(String html, String start) {
    return Pattern.compile(start + "([^<\"]*)")
        .matcher(html)
        .results()
        .map(m -> m.group(1))
        .toList();
  }
}
