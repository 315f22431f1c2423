package dev.countersign.cp.settings;

import dev.countersign.service.settings.Environment;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.InstantSource;

class SettingsProducer {
  @Produces
  @Singleton
  CpSettings settings() {
    return CpSettings.read(Environment.ofProcess());
  }

  @Produces
  @Singleton
  InstantSource clock() {
    return InstantSource.system();
  }
}
