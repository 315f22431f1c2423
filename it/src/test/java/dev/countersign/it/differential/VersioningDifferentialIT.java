package dev.countersign.it.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Testbed;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * One history of versions at real Swift and at the CP. Each has its own ids, so they are numbered.
 */
@FullSuite
class VersioningDifferentialIT {
  private static final String ID = "x-object-version-id";
  private static final List<String> COMPARED =
      List.of(ID, "x-copied-from-version-id", "x-versions-enabled", "x-object-meta-colour");

  private final String container = "/" + Testbed.unique("versioned");

  /** {@code #2} stands for the second version or marker that was made. */
  private final List<Step> steps =
      List.of(
          step("PUT", "").with("X-Versions-Enabled", "true"),
          step("HEAD", ""),
          put("/o", "one").with("X-Object-Meta-Colour", "red"),
          put("/o", "two"),
          put("/d/p", "three"),
          step("DELETE", "/o"),
          step("DELETE", "/none"),
          step("GET", "/d/p"),
          step("GET", "/o?version-id=#1"),
          step("HEAD", "/o?version-id=#2"),
          step("GET", "/o?version-id=#2").with("Range", "bytes=1-"),
          step("GET", "/o?version-id=#4"),
          step("GET", "/d/p?version-id=#1"),
          step("POST", "/o?version-id=#1"),
          put("/o?version-id=#1", "a body"),
          step("PUT", "/o?version-id=#3"),
          step("PUT", "/copy?version-id=#1").with("X-Copy-From", container + "/o"),
          step("GET", "?versions"),
          step("GET", "?versions&delimiter=/"),
          step("GET", "?versions&prefix=o&limit=2"),
          step("GET", "?versions&marker=o&version_marker=#4"),
          step("GET", "?versions&marker=copy"),
          step("GET", "?versions&version_marker=#4"),
          step("GET", "?versions&format=xml"),
          step("DELETE", "/o?version-id=#2"),
          step("POST", "").with("X-Versions-Enabled", "false"),
          step("GET", "?versions&prefix=o"),
          step("DELETE", ""));

  @Test
  void bothKeepTheSameHistory() {
    Endpoint swift =
        Endpoint.signIn(
            Needs.variable("PEER_SWIFT_AUTH"),
            Needs.variable("PEER_SWIFT_USER"),
            Needs.variable("PEER_SWIFT_KEY"));
    Account account = Cp.shared().newAccount();
    Endpoint cp =
        new Endpoint(URI.create(account.cp().url() + account.path("")), account.owner().session());

    List<String> expected = answersOf(swift);

    assertThat(String.join("\n", expected)).contains("\"version_id\":\"#6\"");
    assertThat(answersOf(cp)).containsExactlyElementsOf(expected);
  }

  private List<String> answersOf(Endpoint endpoint) {
    Map<String, String> ids = new LinkedHashMap<>();
    List<String> answers = new ArrayList<>();
    for (Step step : steps) {
      String target = step.target();
      for (Map.Entry<String, String> id : ids.entrySet()) {
        target = target.replace(id.getValue(), id.getKey());
      }
      Observation seen = endpoint.ask(new Step(step.method(), target, step.headers(), step.body()));
      if (seen.headers.containsKey(ID)) {
        ids.putIfAbsent(seen.headers.get(ID), "#" + (ids.size() + 1));
      }
      String answer = summary(seen);
      for (Map.Entry<String, String> id : ids.entrySet()) {
        answer = answer.replace(id.getKey(), id.getValue());
      }
      answers.add(step.method() + " " + step.target() + ": " + answer);
    }
    return answers;
  }

  private static String summary(Observation seen) {
    seen.headers.keySet().retainAll(COMPARED);
    return seen.status + " " + seen.headers + (seen.status < 300 ? seen.body : "");
  }

  private Step put(String target, String body) {
    return step("PUT", target).with("Content-Type", "text/plain").withBody(body);
  }

  private Step step(String method, String target) {
    return new Step(method, container + target);
  }
}
