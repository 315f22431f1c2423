package dev.countersign.cp;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.service.settings.Launcher;
import io.quarkus.runtime.annotations.QuarkusMain;

/** Starts the Cloud Provider. */
@QuarkusMain
public final class CpMain {
  private static final int DEFAULT_PORT = 8443;

  private CpMain() {}

  public static void main(String[] args) {
    Launcher.run(DEFAULT_PORT, CpSettings::read);
  }
}
