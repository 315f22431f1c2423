package dev.countersign.cli.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EnvFileTest {
  @Test
  void readsWhatEditorsDockerAndShellsWrite() {
    String text =
        """
        \uFEFF# settings
        BARE=a=b#c $HOME\s

        EMPTY=
          export SINGLE='it'\\''s $so' # why
        DOUBLE="say \\"a\\" \\n"
        KEY='one
        two'
        LAST=end""";

    assertThat(EnvFile.parse("f", text.replace("\n", "\r\n")))
        .isEqualTo(
            Map.of(
                "BARE", "a=b#c $HOME",
                "EMPTY", "",
                "SINGLE", "it's $so",
                "DOUBLE", "say \"a\" \\n",
                "KEY", "one\ntwo",
                "LAST", "end"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"secret", "A = secret", "A='secret", "A=\"a\"secret", "A: secret"})
  void aBadLineIsNumberedAndNotQuoted(String line) {
    assertThatThrownBy(() -> EnvFile.parse("f", "FIRST=1\n" + line + "\nLAST=1"))
        .hasMessageStartingWith("line 2 of f ")
        .hasMessageNotContaining("secret");
  }
}
