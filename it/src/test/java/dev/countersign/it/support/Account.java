package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.List;

/** An account at a CP. Paths within it look like {@code /container/object}, percent-encoded. */
public record Account(Cp cp, String name, CpUser owner) {
  public RequestSpecification asOwner() {
    return cp.withTokens(owner.session());
  }

  /** The path under {@code /v1/}; the empty string gives the account's own. */
  public String path(String within) {
    return "/v1/" + name + within;
  }

  public String guardPath(String within) {
    return "/guards/" + name + within;
  }

  /** Makes the container, and returns its path under {@code /v1/}. */
  public String container(String container) {
    String path = path("/" + container);
    assertThat(asOwner().put(path).statusCode()).isIn(201, 202);
    return path;
  }

  /** Stores the text, making its container if need be, and returns its path under {@code /v1/}. */
  public String put(String within, String text) {
    container(within.split("/", -1)[1]);
    asOwner()
        .contentType("text/plain")
        .body(text.getBytes(UTF_8))
        .put(path(within))
        .then()
        .statusCode(201);
    return path(within);
  }

  /** Sets a guard that any one of the rules satisfies. See {@link Policy#allows}. */
  public void guard(String within, GuardRule... rules) {
    guard(within, new Guard(Guard.Require.ANY, List.of(rules)));
  }

  public void guard(String within, Guard guard) {
    Response answer = Http.json(asOwner(), guard.toJson()).put(guardPath(within));
    assertThat(answer.statusCode()).as(answer.asString()).isIn(200, 201);
  }

  /** A further CP user, who is no owner. */
  public CpUser newBilledUser() {
    return cp.newUser(name, Testbed.unique("billed"), false);
  }
}
