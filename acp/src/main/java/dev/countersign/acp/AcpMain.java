package dev.countersign.acp;

import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.service.settings.Launcher;
import io.quarkus.runtime.annotations.QuarkusMain;

/** Starts the Access Control Provider. */
@QuarkusMain
public final class AcpMain {
  private static final int DEFAULT_PORT = 9443;

  private AcpMain() {}

  public static void main(String[] args) {
    Launcher.run(DEFAULT_PORT, AcpSettings::new);
  }
}
