package dev.countersign.acp.authn.oidc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.acp.authn.external.ExternalUser;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.SettingException;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Claims are written with single quotes, and settings without their prefix. */
class UserReaderTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ""                            | 'groups': ['a', 7]                          | x:7;x:a
          ""                            | 'groups': 'cn=a, ou=b'                      | x:cn=a, ou=b
          ""                            | 'groups': {'a': {'1': 'o'}, 'b': true}      | x:a;x:b
          ""                            | 'groups': [{'a': {'1': 'o'}}, {'b': {}}]    | x:a;x:b
          ""                            | 'groups': null                              | ""
          ""                            | 'groups': ''                                | ""
          ""                            | 'hasgroups': false                          | ""
          ""                            | '_claim_names': {'address': 'src1'}         | ""
          GROUPS_REQUIRED=true          | 'groups': []                                | ""
          GROUPS_SCOPE=teams            | 'scope': 'openid teams'                     | ""
          CLIENT_ID=c SCOPES=groups GROUPS_SCOPE=none | 'scope': 'openid'             | ""
          GROUPS_CLAIM=/realm/roles     | 'realm': {'roles': ['a']}                   | x:a
          GROUPS_CLAIM=https://a.b/c~d  | 'https://a.b/c~d': ['a']                    | x:a
          REQUIRED_CLAIMS=amr=mfa       | 'amr': ['pwd', 'mfa']                       | ""
          """)
  void groupsAreRead(String settings, String claims, String groups) {
    assertThat(String.join(";", read(settings, claims).profile().groups())).isEqualTo(groups);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ""                        | 'groups': true                         | cannot read
          ""                        | 'groups': [['a']]                      | cannot read
          ""                        | 'groups': ['a', null]                  | cannot read
          ""                        | 'groups': {'a': false}                 | cannot read
          ""                        | 'groups': {'roles': ['a']}             | cannot read
          ""                        | 'groups': {'app': {'roles': ['a']}}    | cannot read
          ""                        | 'groups': '[a, b]'                     | cannot read
          ""                        | 'groups': ['a', '']                    | no rule could name
          ""                        | 'groups': ['a\\u200bb']                | no rule could name
          ""                        | 'groups': ['a\\u0000']                 | no rule could name
          ""                        | 'groups:src1': {}                      | does not list all
          GROUPS_CLAIM=/groups      | '_claim_names': {'groups': 'src1'}     | does not list all
          GROUPS_CLAIM=roles        | '_claim_names': {'groups': 'src1'}     | does not list all
          GROUPS_CLAIM=/a~1b/c      | '_claim_names': {'a/b': 'src1'}        | does not list all
          GROUPS_CLAIM=realm.roles  | 'realm': {'roles': ['a']}              | in /realm/roles
          GROUPS_REQUIRED=true      | 'groups': null                         | does not list its
          GROUPS_SCOPE=teams        | 'scp': 'openid steams'                 | lacks the scope
          NAME_CLAIM=email          | 'email': 'a', 'email_verified': false, 'xms_edov': true | verified
          NAME_CLAIM=sub ID_CLAIM=email   | 'email': 'a'                     | no usable id
          NAME_CLAIM=sub ID_CLAIM=uid,sub | 'uid': {}                        | no usable id
          NAME_CLAIM=sub ID_CLAIM=uid     | 'uid': ''                        | no usable id
          REQUIRED_CLAIMS=amr=mfa   | 'amr': ['pwd']                         | lacks the amr
          """)
  void whatCouldLetADenyRuleMissIsRefused(String settings, String claims, String reason) {
    assertThatThrownBy(() -> read(settings, claims))
        .isInstanceOf(Unauthenticated.class)
        .hasMessageContaining(reason);
  }

  @Test
  void groupsAreNeverCutShort() {
    assertThat(read("", groups(GroupReader.MAX_GROUPS)).profile().groups()).hasSize(10_000);
    assertThatThrownBy(() -> read("", groups(10_001))).hasMessageContaining("more than");
    assertThat(read("", "'groups': '" + "a".repeat(512) + "'").profile().groups()).hasSize(1);
    assertThatThrownBy(() -> read("", "'groups': '" + "a".repeat(513) + "'"))
        .hasMessageContaining("no rule could name");
  }

  @Test
  void noSourceCanDropAGroupSilently() {
    assertThatThrownBy(() -> ExternalUser.of("x", "ann", "1", List.of("temps "), Json.object()))
        .hasMessageContaining("no rule could name");
  }

  @Test
  void groupsFromTheTokenAndFromUserInfoBothCount() {
    Claims both = claims("'groups': ['a']").with(Json.parse("{\"groups\": [\"b\"]}"));
    assertThat(reader("").read(both).profile().groups()).containsExactly("x:a", "x:b");
  }

  @Test
  void anAddressIsVerifiedOnlyByTheDocumentThatHoldsIt() {
    Claims claims =
        claims("'email': 'boss'")
            .with(Json.parse("{\"email\": \"ann\", \"email_verified\": true}"));
    assertThat(reader("NAME_CLAIM=email").read(claims).name()).isEqualTo("x:ann");
  }

  @Test
  void aSubIsStoredAsTheFirstReleaseStoredIt() {
    String released = "x:" + Secrets.sha256("s");
    assertThat(read("", "'oid': 's'").id()).isEqualTo(released);
    assertThat(read("ID_CLAIM=/sub", "'oid': 's'").id()).isEqualTo(released);
    ExternalUser moved = read("ID_CLAIM=oid NAME_CLAIM=sub", "'oid': 's'");
    assertThat(moved.id()).isNotEqualTo(released);
    assertThat(moved.formerId()).contains(released);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ID_CLAIM=oid|NAME_CLAIM",
        "REQUIRED_CLAIMS=hd|REQUIRED_CLAIMS",
        "REQUIRED_CLAIMS=hd=|REQUIRED_CLAIMS",
        "REQUIRED_CLAIMS=hd=a,/hd=b|REQUIRED_CLAIMS",
        "USERINFO=true|USERINFO",
        "BEARER_TOKEN_FILE=.|BEARER_TOKEN_FILE",
        "CLIENT_ID=c CLIENT_AUTH=post|CLIENT_AUTH",
        "CLIENT_ID=c CLIENT_AUTH=client_secret_post|CLIENT_SECRET"
      })
  void aWrongSettingIsNamed(String settings, String named) {
    assertThatThrownBy(() -> reader(settings))
        .isInstanceOf(SettingException.class)
        .hasMessageStartingWith("COUNTERSIGN_OIDC_X_" + named);
  }

  private static String groups(int count) {
    return IntStream.range(0, count)
        .mapToObj(String::valueOf)
        .collect(Collectors.joining(",", "'groups': [", "]"));
  }

  private static ExternalUser read(String settings, String claims) {
    return reader(settings).read(claims(claims));
  }

  private static Claims claims(String members) {
    return Claims.ofBearer(Json.parse(("{'sub': 's', " + members + "}").replace('\'', '"')));
  }

  private static UserReader reader(String settings) {
    Map<String, String> variables = new HashMap<>();
    for (String setting :
        ("ISSUER=https://x.example AUDIENCE=acp " + settings).strip().split(" ", -1)) {
      String[] pair = setting.split("=", 2);
      variables.put("COUNTERSIGN_OIDC_X_" + pair[0], pair[1]);
    }
    IssuerSettings issuer = IssuerSettings.read(new Environment(variables), "X");
    return new UserReader(issuer, new IssuerFailures(issuer, InstantSource.system()));
  }
}
