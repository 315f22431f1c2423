package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Visitor;
import dev.countersign.protocol.Guard;
import dev.countersign.stack.host.Ports;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One table of guards, tokens and operations, put to every front door. */
class SameDecisionIT {
  private static Cp cp;
  private static Account account;
  private static Map<String, String> tokens;
  private static Map<String, Visitor> visitors;

  private enum Door {
    SWIFT,
    S3,
    WEBDAV,
    FORWARD_AUTH,
    BROWSER
  }

  @BeforeAll
  static void guard() {
    cp =
        Cp.create()
            .with(
                Map.of(
                    "COUNTERSIGN_TRUSTED_PROXIES",
                    Ports.HOST,
                    "COUNTERSIGN_FORWARD_A_URL",
                    "https://site.example",
                    "COUNTERSIGN_FORWARD_A_NAME",
                    "acme",
                    "COUNTERSIGN_FORWARD_A_KIND",
                    "swift"))
            .start();
    account = cp.newAccount("acme");
    Consumer staff =
        Consumer.of(account, "/open", "read list write delete").also("/inbox", "write");
    Consumer auditor = Consumer.of(account, "/open/audit/", "read list");
    account.guard(
        "/open/locked", staff.policy().allows(Map.of("read", List.of(2), "delete", List.of())));
    account.guard(
        "/both",
        new Guard(
            Guard.Require.ALL,
            List.of(staff.policy().allows("read", 1), auditor.policy().allows("read", 1))));
    CpUser tenant = cp.newAccount().owner();
    tokens =
        Map.of(
            "staff",
            staff.token(),
            "auditor",
            auditor.token(),
            "both",
            staff.token() + "," + auditor.token(),
            "owner",
            account.owner().session(),
            "tenant",
            tenant.session());
    String staffPage = "/files/acme/open/";
    String auditPage = "/files/acme/open/audit/";
    visitors =
        Map.of(
            "staff", new Visitor(cp).completeRound(staff, staffPage),
            "auditor", new Visitor(cp).completeRound(auditor, auditPage),
            "both",
                new Visitor(cp).completeRound(staff, staffPage).completeRound(auditor, auditPage),
            "owner", new Visitor(cp).signIn(account.owner()),
            "tenant", new Visitor(cp).signIn(tenant));
  }

  @AfterAll
  static void stop() {
    cp.close();
  }

  @ParameterizedTest
  @CsvSource({
    "staff, read, /open/o, true",
    "staff, write, /open/o, true",
    "staff, delete, /open/o, true",
    "staff, list, /open, true",
    "auditor, read, /open/o, false",
    "auditor, list, /open, false",
    "auditor, read, /open/audit/o, true",
    "auditor, write, /open/audit/o, false",
    "staff, read, /open/audit/o, false",
    "staff, write, /open/audit/o, true",
    "staff, read, /open/auditing, true",
    "staff, read, /open/locked, false",
    "staff, delete, /open/locked, false",
    "staff, write, /open/locked, true",
    "staff, write, /inbox/o, true",
    "staff, read, /inbox/o, false",
    "staff, list, /inbox, false",
    "staff, delete, /inbox/o, false",
    "staff, read, /both/o, false",
    "both, read, /both/o, true",
    "staff, read, /unguarded/o, false",
    "owner, read, /unguarded/o, true",
    "owner, delete, /open/locked, true",
    "tenant, read, /open/o, false",
    "tenant, list, /open, false"
  })
  void everyDoorAgrees(String who, String operation, String within, boolean allowed) {
    for (Door door : Door.values()) {
      account.put(operation.equals("list") ? within + "/o" : within, "content");
      int status = status(door, who, operation, within);
      assertThat(status)
          .as(door.name())
          .isIn(allowed ? List.of(200, 201, 204, 207) : List.of(401, 403));
    }
  }

  private static int status(Door door, String who, String operation, String within) {
    String token = tokens.get(who);
    String method =
        Map.of("read", "GET", "list", "GET", "write", "PUT", "delete", "DELETE").get(operation);
    try (RawHttp http = cp.raw()) {
      return switch (door) {
        case SWIFT ->
            http.head(
                    method + " " + account.path(within),
                    "X-Auth-Token: " + token,
                    "Content-Length: 0")
                .read()
                .status();
        case S3 ->
            Signed.of(cp, S3Door.of(account, token), method, within, Map.of(), "").send().status();
        case WEBDAV ->
            http.head(
                    (operation.equals("list") ? "PROPFIND" : method) + " /dav/acme" + within,
                    WebDavIT.basic(token),
                    "Depth: 1",
                    "Content-Length: 0")
                .read()
                .status();
        case FORWARD_AUTH ->
            http.head(
                    "GET /forward-auth",
                    "X-Auth-Token: " + token,
                    "X-Forwarded-Method: " + method,
                    "X-Forwarded-Host: site.example",
                    "X-Forwarded-Uri: " + within)
                .read()
                .status();
        case BROWSER -> statusOnPage(visitors.get(who), operation, "/files/acme" + within);
      };
    }
  }

  /** A page challenges by handing the browser off to the ACP, and redirects after a deletion. */
  private static int statusOnPage(Visitor visitor, String operation, String page) {
    RawHttp.Answer answer =
        switch (operation) {
          case "read" -> visitor.send("GET " + page + "?download", "");
          case "list" -> visitor.send("GET " + page + "/", "");
          case "write" -> visitor.send("PUT " + page, "");
          default -> visitor.send("POST " + page + "?delete", visitor.emptyForm());
        };
    if (Visitor.isHandOff(answer)) {
      return 401;
    }
    // Someone who may write but not list gets the folder's page, with no entries on it.
    if (operation.equals("list")
        && answer.status() == 200
        && !answer.body().contains(page + "/o")) {
      return 403;
    }
    return operation.equals("delete") && answer.status() == 303 ? 204 : answer.status();
  }
}
