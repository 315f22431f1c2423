package dev.countersign.it.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import org.junit.jupiter.api.Test;

class CheckIT {
  @Test
  void goodSettingsPass() {
    assertThat(Cp.create().check().succeeded())
        .contains("ok    settings")
        .endsWith("Nothing failed.\n");
  }

  @Test
  void aWrongSettingIsNamed() {
    Finished check = Acp.create().with("COUNTERSIGN_SESSION_SECRET", "short").check();

    assertThat(check.code()).isEqualTo(1);
    assertThat(check.out()).contains("FAIL  settings: COUNTERSIGN_SESSION_SECRET must have");
  }
}
