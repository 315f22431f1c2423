package dev.countersign.acp.policy.review;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Names;
import dev.countersign.protocol.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReviewTest {
  private static final LiteralCheck LITERALS = new LiteralCheck();

  private final Roster roster =
      new Roster(
          List.of("mallory", "bob", "Zoë Park", "corp:dora", "sso:ann@acme.example"),
          List.of(
              "contractors",
              "design",
              "team, design",
              "corp:field staff",
              "corp:cn=sales,ou=groups",
              "sso:/interns"),
          Set.of("corp"),
          Set.of("sso"));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      users  | Mallory              | "mallory"?
      users  | malory               | "mallory"?
      users  | mallroy              | "mallory"?
      users  | m\u0430llory         | "mallory"?
      users  | mallory\u3164        | "mallory"?
      users  | 'mallory'            | "mallory"?
      users  | mallory,             | "mallory"?
      users  | mallory@acme.example | "mallory"?
      users  | zoe.park             | "Zoë Park"?
      users  | mallory, bob         | "mallory" and "bob", each
      users  | mallory bob          | "mallory" and "bob", each
      users  | eve; Zoë Park        | "eve" and "Zoë Park", each
      users  | dora                 | "corp:dora"?
      users  | crop:dora            | "corp:dora"?
      users  | crop:newcomer        | "corp:newcomer"?
      users  | sso:ann              | "sso:ann@acme.example"?
      users  | sso:Ann@acme.example | "sso:ann@acme.example"?
      users  | contractors          | the group "contractors"?
      groups | mallory              | the user "mallory"?
      groups | contractor           | "contractors"?
      groups | cotnractros          | "contractors"?
      groups | Field Staff          | "corp:field staff"?
      groups | corp:cn=sale,ou=groups | "corp:cn=sales,ou=groups"?
      groups | sso:interns          | "sso:/interns"?
      """)
  void aNearMissIsSeriousOnlyWhereItDenies(String member, String name, String suggestion) {
    ObjectNode rule = Json.object().set(member, Json.strings(List.of(name)));
    assertOne(review(rule.deepCopy().put("deny", true)), true, "did you mean " + suggestion);
    assertOne(review(rule.put("level", 1)), false, "did you mean " + suggestion);
  }

  @ParameterizedTest
  @ValueSource(strings = {"eve", "sso:mallory", "sso:ann@other.example", "hr:newcomer"})
  void anyOtherUnknownNameDrawsAWarning(String name) {
    assertOne(review(denying(List.of(name))), false, '"' + name + '"');
  }

  @Test
  void namesThatMatchOrAreInsistedOnPass() {
    assertThat(review(denying(List.of("mallory", "corp:DORA", "Zoe\u0308 Park")))).isEmpty();
    assertThat(review(Json.parse("{\"groups\": [\"corp:CN=Sales, OU=Groups\"], \"deny\": true}")))
        .isEmpty();
    ObjectNode policy = policyOf(denying(List.of("Mallory")));
    assertThat(findings(policy.set("as_written", Json.strings(List.of("Mallory"))), true))
        .isEmpty();
  }

  @Test
  void aDeniedGroupThatHasALookAlikeDrawsAWarning() {
    assertOne(
        review(Json.parse("{\"groups\": [\"design\"], \"deny\": true}")),
        false,
        "does not cover the group \"team, design\"");
  }

  @Test
  void aDenialBelowEveryoneDrawsAWarning() {
    assertOne(
        review(Json.object().put("everyone", true).put("level", 1), denying(List.of("bob"))),
        false,
        "move it up");
  }

  @Test
  void aPartnersCutIdIsSerious() {
    ObjectNode rule = Json.object().put("deny", true);
    rule.putObject("partner").put("policy", "https://acp.example/policies/c0de3d44ed");
    assertOne(review(rule), true, "10 characters");
  }

  @Test
  void aWordListTellsAnOwnerNoSpellingButIsStillRefused() {
    List<String> guesses =
        new ArrayList<>(IntStream.range(0, 30).mapToObj(i -> "guess" + i).toList());
    guesses.add("malory");
    ObjectNode policy = policyOf(denying(guesses));
    assertThat(findings(policy, false).get(0).serious()).isTrue();
    assertThat(findings(policy, false).toString()).doesNotContain("mallory");
    assertThat(findings(policy, true).get(0).detail()).contains("mallory");
  }

  @Test
  void directoriesAreAskedOnceForThoseWhoNeverSignedIn() {
    List<Mention> mentions =
        Outline.of(policyOf(denying(List.of("eve, kim", "corp:lee", "sso:max", "bob"))), LITERALS)
            .mentions();
    assertThat(roster.nextLookups(mentions)).containsExactly("corp:eve", "corp:kim", "corp:lee");
    assertThat(roster.nextLookups(mentions)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
      user.name == 'Mallory'                           ; true  ; "mallory"?
      user.name != 'Mallory'                           ; false ; "mallory"?
      !(user.name in ['bob', 'malory'])                ; false ; "mallory"?
      now > now || 'Contractors' in user.groups        ; true  ; "contractors"?
      user.groups.exists(g, g in ['contractor'])       ; true  ; "contractors"?
      user.groups.all(g, g != 'contractor')            ; false ; "contractors"?
      !['contractor'].exists(g, g in user.groups)      ; false ; "contractors"?
      user.source != 'Corp'                            ; false ; "corp"?
      """)
  void aConditionsNameIsSeriousWhereItShutsOut(String when, boolean deny, String suggestion) {
    assertOne(review(Json.object().put("when", when).put("deny", deny)), true, suggestion);
    assertOne(review(Json.object().put("when", when).put("deny", !deny)), false, suggestion);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      now < timestamp('2099-01-31')            | timestamp('2099-01-31T00:00:00Z')?
      now < timestamp('2099-01-31 18:30')      | timestamp('2099-01-31T18:30:00Z')?
      now < timestamp('31.01.2099')            | is no timestamp
      now < timestamp('2099-02-30T00:00:00Z')  | is no timestamp
      now - duration('7d') < now               | duration('168h')?
      now - duration('1 hour') < now           | is no duration
      now.getHours('Europe/Berln') < 18        | is no time zone
      now.getDayOfWeek() in [6, 7]             | Sunday is 0
      now.getMonth('UTC') == 12                | January is 0
      int('three') == 3                        | is no int
      now.getHours() % 0 == 1                  | divides by zero
      user.method != 'TOTP'                    | a method is
      cp.thumbprint == 'cut'                   | cp.thumbprint
      client.address == '10.0.0.0/8'           | inNetwork('10.0.0.0/8')
      client.address in ['2001:DB8::1']        | inNetwork
      client.address != '10.0.0.256'           | no IP address
      client.address.inNetwork('::ffff:10.0.0.0/104') | holds no client
      """)
  void aConstantThatCanNeverWorkIsSerious(String when, String complaint) {
    assertOne(review(Json.object().put("when", when).put("level", 1)), true, complaint);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "now + duration('1h30m') < timestamp('2099-01-31T00:00:00+01:00')",
        "now.getHours('Europe/Oslo') < 24 && now.getDayOfWeek('+01:00') in [0, 6]",
        "(now - timestamp('2020-01-01T00:00:00Z')).getHours() == 100",
        "user.method == 'totp' && user.source in ['local', 'sso'] && user.attributes.desk == 'a'",
        "client.address == '10.0.0.1' || client.address.inNetwork('fd00::/8')",
        "has(user.attributes.sites) && user.attributes.sites.exists(s, s == 'oslo')"
      })
  void aSoundConditionPasses(String when) {
    assertThat(review(Json.object().put("when", when).put("deny", true))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "mal\u200Blory, mallory",
    "'mallory\u00A0', mallory",
    "CORP:dora, corp:dora",
    "corp/dora, corp:dora",
    "corp: dora, corp:dora",
    "local:bob, bob"
  })
  void anUnfitNameIsRefusedWithTheOneThatWouldPass(String typed, String meant) {
    assertThatThrownBy(() -> Spelling.suggesting(typed, Names::anyUser))
        .hasMessageEndingWith("did you mean \"" + meant + "\"?");
  }

  private List<Finding> review(JsonNode... rules) {
    return findings(policyOf(rules), false);
  }

  private List<Finding> findings(JsonNode policy, boolean isAdmin) {
    Outline outline = Outline.of(policy, LITERALS);
    return Reviews.worstOf(
        outline.findings(), new NameCheck(roster, outline.mentions(), isAdmin).findings(20));
  }

  private static ObjectNode policyOf(JsonNode... rules) {
    return Json.object().set("rules", Json.array().addAll(List.of(rules)));
  }

  private static ObjectNode denying(List<String> users) {
    return Json.object().put("deny", true).set("users", Json.strings(users));
  }

  private static void assertOne(List<Finding> findings, boolean serious, String text) {
    assertThat(findings).hasSize(1);
    assertThat(findings.get(0).detail()).contains(text);
    assertThat(findings.get(0).serious()).as("serious: %s", findings).isEqualTo(serious);
  }
}
