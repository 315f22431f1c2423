package dev.countersign.acp.policy.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameComparisonsTest {
  private static final ExpressionCompiler CEL = new ExpressionCompiler();
  private static final String MATCHES = "rules[0] matches";
  private static final String MISSES = "no rule matches";
  private static final String UNDECIDED = "rules[0] cannot be evaluated";

  /** As it comes back from a session. */
  private static final Profile ANNS =
      Profile.parse(
          new Profile(
                  Set.of("corp:field staff", "corp:équipe"),
                  Json.parse(
                      "{\"desk\": \"4B\", \"room\": \"1\", \"boss\": \"corp:ANN\", \"teams\": [\"corp:Field Staff\"]}"),
                  Map.of(
                      "corp:cn=field staff,dc=x", "corp:field staff",
                      "corp:cn=équipe,dc=x", "corp:équipe",
                      "corp:cn=admins,ou=lab,dc=x", "corp:cn=admins,ou=lab,dc=x"),
                  Map.of(
                      "corp:admins",
                      "shared",
                      "corp:far",
                      "indirect",
                      "corp:cn=far,dc=x",
                      "indirect"),
                  Set.of("room"))
              .toJson()
              .toString());

  private static final Map<String, Identity> USERS =
      Map.of(
          "ldap", user("corp:ann", ANNS, SignInMethod.LDAP),
          "oidc", user("sso:Zoë", in("sso:Équipe"), SignInMethod.OIDC),
          "local", user("Zoë", in("Équipe"), SignInMethod.PASSWORD));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ldap  | corp:Field Staff              | rules[0] matches
      ldap  | corp:E\u0301QUIPE             | rules[0] matches
      ldap  | corp:CN=Field Staff, DC=X     | rules[0] matches
      ldap  | corp:cn=\\C3\\89quipe,dc=x    | rules[0] matches
      ldap  | corp:cn=Admins,ou=Lab,dc=x    | rules[0] matches
      ldap  | corp:cn=Admins,ou=Bank,dc=x   | no rule matches
      ldap  | corp:Field                    | no rule matches
      ldap  | Field Staff                   | no rule matches
      ldap  | corp:Admins                   | rules[0] cannot be evaluated
      ldap  | corp:CN=Far,dc=x              | rules[0] cannot be evaluated
      oidc  | sso:E\u0301quipe              | rules[0] matches
      oidc  | sso:équipe                    | no rule matches
      local | E\u0301quipe                  | rules[0] matches
      local | équipe                        | no rule matches
      """)
  void everyWayToAskForAGroupGivesOneAnswer(String source, String group, String outcome) {
    assertThat(reason(source, "groups", group)).startsWith(outcome);
    assertConditions(
        source,
        group,
        outcome,
        "X in user.groups",
        "user.groups.exists(g, g == X)",
        "user.groups.exists_one(g, X == g)",
        "!user.groups.all(g, g != X)",
        "user.groups.exists(g, g in [X])",
        "user.groups.exists(g, g in {X: 1})",
        "[X].exists(x, x in user.groups)",
        "[X].exists(x, user.groups.exists(g, dyn(g) == x))");
  }

  @ParameterizedTest
  @CsvSource({
    "ldap,corp:ANN,rules[0] matches",
    "ldap,corp:Bob,no rule matches",
    "oidc,sso:Zoe\u0308,rules[0] matches",
    "oidc,sso:zoë,no rule matches",
    "local,Zoe\u0308,rules[0] matches",
    "local,zoë,no rule matches"
  })
  void everyWayToAskForAUserGivesOneAnswer(String source, String name, String outcome) {
    assertThat(reason(source, "users", name)).isEqualTo(outcome);
    assertConditions(
        source,
        name,
        outcome,
        "user.name == X",
        "!(X != user.name)",
        "user.name in ['a', X]",
        "user.name in {X: 1} && {X: 'Yes'}[user.name] == 'Yes'",
        "user.name.startsWith(X)",
        "user.name.endsWith(X)",
        "X.contains(user.name)",
        "user.name.matches(X)",
        "matches(user.name, X)",
        "user.name >= X && user.name <= X",
        "(user.source == '' ? 'a' : string(user.name)) == X");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      user.attributes.desk == '4B' && user.name == 'corp:Ann'            | rules[0] matches
      user.attributes.desk == '4b'                                       | no rule matches
      user.groups.exists(g, ['A'].exists(g, g == 'a'))                   | no rule matches
      user.attributes.boss == user.name                                  | rules[0] matches
      user.groups.exists(g, g in user.attributes.teams)                  | rules[0] matches
      user.groups.exists(g, g.startsWith('corp:Field'))                  | rules[0] matches
      user.groups.exists(g, g.contains('dc=x'))                          | no rule matches
      user.groups[0] == 'corp:FIELD STAFF'                               | rules[0] matches
      user.name.matches('^\\\\S+$')                                      | rules[0] matches
      'corp:admins' in user.groups && user.name == 'corp:bob'            | no rule matches
      'corp:admins' in user.groups && !('corp:far' in user.groups)       | rules[0] cannot be evaluated
      !('corp:admins' in user.groups)                                    | rules[0] cannot be evaluated
      user.groups.exists(g, g.startsWith('corp:Adm'))                    | rules[0] cannot be evaluated
      user.attributes['desk'] == '4B'                                    | rules[0] matches
      user.attributes.room == '2'                                        | rules[0] cannot be evaluated
      user.attributes['room'] == '2'                                     | rules[0] cannot be evaluated
      user.attributes.exists(a, user.attributes[a] == '2')               | rules[0] cannot be evaluated
      """)
  void onlyNamesIgnoreCaseAndOnlyWhatMattersIsUncertain(String expression, String outcome) {
    assertThat(reason("ldap", "when", expression)).startsWith(outcome);
  }

  @Test
  void aGroupIsOneEntryWhetherItIsWrittenByNameOrByDn() {
    Profile profile =
        new Profile(
            Set.of("corp:a"),
            Json.object(),
            Map.of("corp:cn=a,dc=x", "corp:a"),
            Map.of(),
            Set.of());
    Identity user = user("corp:ann", profile, SignInMethod.LDAP);
    assertThat(reason(user, "when", "user.groups == ['corp:CN=A,dc=x']")).isEqualTo(MATCHES);
  }

  @Test
  void manyUncertainGroupsStopOnlyAnExpressionThatLooksAtAll() {
    Map<String, String> uncertain =
        Stream.of("a", "b", "c", "d", "e")
            .collect(Collectors.toMap(g -> "corp:" + g, g -> "shared"));
    Profile profile = new Profile(Set.of(), Json.object(), Map.of(), uncertain, Set.of());
    Identity user = user("corp:ann", profile, SignInMethod.LDAP);
    assertThat(reason(user, "when", "'corp:z' in user.groups")).isEqualTo(MISSES);
    assertThat(reason(user, "when", "size(user.groups) > 9")).startsWith(UNDECIDED);
  }

  @Test
  void fourUncertainGroupsAreStillTriedInEveryCombination() {
    Map<String, String> uncertain =
        Stream.of("a", "b", "c", "d").collect(Collectors.toMap(g -> "corp:" + g, g -> "shared"));
    Profile profile = new Profile(Set.of(), Json.object(), Map.of(), uncertain, Set.of());
    Identity user = user("corp:ann", profile, SignInMethod.LDAP);
    assertThat(reason(user, "when", "size(user.groups) < 5")).isEqualTo(MATCHES);
    assertThat(reason(user, "when", "size(user.groups) < 4")).startsWith(UNDECIDED);
  }

  @Test
  void aLocalGroupKeepsItsCaseEvenForADirectorysUser() {
    Identity user = user("corp:ann", in("staff"), SignInMethod.LDAP);
    assertThat(reason(user, "groups", "Staff")).isEqualTo(MISSES);
  }

  private static void assertConditions(
      String source, String name, String outcome, String... expressions) {
    for (String expression : expressions) {
      assertThat(reason(source, "when", expression.replace("X", "r'" + name + "'")))
          .as(expression)
          .startsWith(outcome);
    }
  }

  private static String reason(String source, String member, String value) {
    return reason(USERS.get(source), member, value);
  }

  private static String reason(Identity user, String member, String value) {
    ObjectNode policy = Json.object();
    ObjectNode rule = policy.putArray("rules").addObject().put("level", 1);
    if (member.equals("when")) {
      rule.put(member, value);
    } else {
      rule.set(member, Json.strings(List.of(value)));
    }
    PolicyInput question =
        new PolicyInput(Optional.of(user), Optional.empty(), Instant.EPOCH, "::1", "");
    return Policy.fromJson(JsonInput.of(policy), CEL).decide(question).reason();
  }

  private static Profile in(String group) {
    return new Profile(Set.of(group), Json.object());
  }

  private static Identity user(String name, Profile profile, SignInMethod method) {
    return new Identity(UUID.randomUUID(), name, profile, Set.of(), method);
  }
}
