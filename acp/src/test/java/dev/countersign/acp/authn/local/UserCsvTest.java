package dev.countersign.acp.authn.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.protocol.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UserCsvTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,groups,disabled,attribute.desk\nzoë,\"a, b\",no,007\n",
        "Name ; Groups ; Disabled ; Attribute.desk;;\n;;;;;\n zoë\u00A0;\"a;b\";FALSE;007;;\n\n",
        "sep=;\nname;groups;disabled;attribute.desk\nzoë;a,b;0;007",
        "Staff of 2030\n\n\"name\"\t\"groups\"\t\"disabled\"\t\"attribute.desk\"\n\"zoë\"\t\"a\nb\"\tfalse\t007\n"
      })
  void theSameUserIsReadFromEveryDialect(String csv) {
    assertThat(UserCsv.read(csv))
        .containsExactly(
            Map.entry(
                "zoë",
                new UserEdit(
                    Optional.empty(),
                    Optional.of(List.of("a", "b")),
                    Optional.of(Json.object().put("desk", "007")),
                    Optional.empty(),
                    Optional.of(false),
                    false)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "user,groups|heading row",
        "name,group|\"group\" is unknown",
        "name,name|repeated",
        "name~\"ann|quote",
        "name,groups~ann,a,b|row 2: it has a value",
        "name,groups~~ann|row 3: it ends before",
        "name~ann~ann|row 3: an earlier row"
      })
  void whatCouldBeMisreadIsRefused(String csv, String complaint) {
    assertThatThrownBy(() -> UserCsv.read(csv.replace('~', '\n'))).hasMessageContaining(complaint);
  }
}
