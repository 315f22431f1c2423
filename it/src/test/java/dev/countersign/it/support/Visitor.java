package dev.countersign.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A visitor of the CP's pages who keeps cookies and posts forms, with no browser. */
public final class Visitor {
  private final Cp cp;
  private final Map<String, String> cookies = new HashMap<>();
  private final String csrf;

  public Visitor(Cp cp) {
    this.cp = cp;
    this.csrf = field(send("GET /", ""), "csrf");
  }

  public Visitor signIn(CpUser owner) {
    String form = "user=%s&key=%s&%s".formatted(owner.login(), owner.key(), emptyForm());
    assertThat(send("POST /sign-in", form).status()).isEqualTo(303);
    return this;
  }

  /** Opens a page that challenges for the consumer's policy, and comes back with its grant. */
  public Visitor completeRound(Consumer consumer, String page) {
    RawHttp.Answer handOff = send("GET " + page, "");
    Challenge challenge = new Challenge(consumer.policy().uri(), field(handOff, "token"));
    Grant grant = consumer.user().grant(challenge, cp.key());
    String form =
        "state=%s&level=%d&lifetime=%d&signature=%s"
            .formatted(
                field(handOff, "state"),
                grant.m2().level(),
                grant.m2().lifetime(),
                grant.signature());
    String round = send("POST /.well-known/countersign-return", form).header("Location");
    assertThat(send("GET " + round, "").header("Location")).isEqualTo(page);
    return this;
  }

  /** Whether the page is the CP's form of a challenge, which sends the browser on to an ACP. */
  public static boolean isHandOff(RawHttp.Answer page) {
    return page.status() == 200 && page.body().contains("name=\"descriptor\"");
  }

  /** A form with nothing but the proof that it came from the CP's own page. */
  public String emptyForm() {
    return "csrf=" + csrf;
  }

  /** The header lines that the CP's own pages send. */
  public List<String> headers() {
    List<String> lines = new ArrayList<>();
    lines.add(
        cookies.entrySet().stream()
            .map(Object::toString)
            .collect(Collectors.joining("; ", "Cookie: ", "")));
    lines.add("Countersign-CSRF: " + csrf);
    return lines;
  }

  public RawHttp.Answer send(String line, String body) {
    List<String> headers = headers();
    headers.add("Content-Length: " + body.length());
    try (RawHttp http = cp.raw()) {
      RawHttp.Answer answer = http.head(line, headers.toArray(String[]::new)).send(body).read();
      answer.headers().getOrDefault("set-cookie", List.of()).forEach(this::keep);
      return answer;
    }
  }

  private void keep(String setCookie) {
    String[] pair = setCookie.split(";", 2)[0].split("=", 2);
    cookies.compute(pair[0], (name, old) -> pair[1].isEmpty() ? null : pair[1]);
  }

  private static String field(RawHttp.Answer page, String name) {
    return Pattern.compile("name=\"" + name + "\" value=\"([^\"]+)")
        .matcher(page.body())
        .results()
        .findFirst()
        .orElseThrow(() -> new AssertionError("the page has no field " + name))
        .group(1);
  }
}
