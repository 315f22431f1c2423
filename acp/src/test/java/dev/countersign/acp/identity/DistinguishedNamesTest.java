package dev.countersign.acp.identity;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DistinguishedNamesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      CN=Field Staff , OU = Groups | cn=field staff,ou=groups
      cn=A\\2CB,dc=x               | cn=a\\,b,dc=x
      ou=b+CN=a,dc=x               | cn=a+ou=b,dc=x
      cn=\\ a\\c2\\a0b\\ ,dc=x     | cn=\\20a\\c2\\a0b\\20,dc=x
      cn=İDARÉ,dc=x                | cn=İdaré,dc=x
      """)
  void theNormalFormIsStableAndFitsInAPolicy(String written, String normal) {
    assertThat(DistinguishedNames.normal(written)).contains(normal);
    assertThat(Names.directoryGroup(Names.anyGroup("corp:" + normal))).isEqualTo("corp:" + normal);
  }

  @Test
  void differentEntriesKeepDifferentForms() {
    assertThat(
            Stream.of(
                    "cn=k,ou=b,dc=x",
                    "cn=k\\,ou=b,dc=x",
                    "cn=k+ou=b,dc=x",
                    "cn=k\\+ou=b,dc=x",
                    "cn=k\\ ,ou=b,dc=x",
                    "cn=k\\\\20,ou=b,dc=x",
                    "cn=\u212a,ou=b,dc=x")
                .map(dn -> DistinguishedNames.normal(dn).orElseThrow()))
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"staff", "a=b", "Sales, EMEA", "a=b\\,c", "Sales, tier=1", "tier 1=a,b=c"})
  void ordinaryNamesAreNoDns(String name) {
    assertThat(DistinguishedNames.normal(name)).isEmpty();
  }
}
