package dev.countersign.it.stress;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.Server;
import io.restassured.response.Response;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a signed-in browser sends with a form, got with no browser. */
record PageSession(String cookieHeader, String csrfField) {
  static PageSession of(Acp acp, AcpUser user) {
    return signIn(acp, "user=" + user.name() + "&password=" + user.password(), "/console/me");
  }

  static PageSession ofOwner(Account account) {
    CpUser owner = account.owner();
    return signIn(account.cp(), "user=" + owner.login() + "&key=" + owner.key(), "/?sign-in");
  }

  private static PageSession signIn(Server<?> server, String fields, String pageWithForm) {
    Response page = server.http().get("/");
    Map<String, String> cookies = new HashMap<>(page.cookies());
    cookies.putAll(
        server
            .http()
            .cookies(cookies)
            .body(fields + "&" + csrfIn(page))
            .post("/sign-in")
            .cookies());
    return new PageSession(
        cookies.entrySet().stream()
            .map(Object::toString)
            .collect(Collectors.joining("; ", "Cookie: ", "")),
        csrfIn(server.http().cookies(cookies).get(pageWithForm)));
  }

  private static String csrfIn(Response page) {
    return "csrf="
        + Pattern.compile("name=\"csrf\" value=\"([^\"]+)")
            .matcher(page.asString())
            .results()
            .findFirst()
            .orElseThrow()
            .group(1);
  }
}
