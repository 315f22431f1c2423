package dev.countersign.it.support;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.engine.JupiterTestEngine;
import org.junit.platform.engine.CancellationToken;
import org.junit.platform.engine.ConfigurationParameters;
import org.junit.platform.engine.DiscoveryFilter;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.EngineDiscoveryRequest;
import org.junit.platform.engine.EngineExecutionListener;
import org.junit.platform.engine.ExecutionRequest;
import org.junit.platform.engine.OutputDirectoryCreator;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestEngine;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.UniqueId;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.store.Namespace;
import org.junit.platform.engine.support.store.NamespacedHierarchicalStore;

/** Runs test classes inside a test, under this suite's {@code junit-platform.properties}. */
final class InnerRun
    implements EngineDiscoveryRequest,
        ConfigurationParameters,
        OutputDirectoryCreator,
        EngineExecutionListener {
  private final Properties settings = new Properties();
  private final List<Class<?>> classes;
  private final Set<Outcome> outcomes = new TreeSet<>();

  enum Outcome {
    PASSED,
    SKIPPED,
    FAILED
  }

  private InnerRun(List<Class<?>> classes) throws IOException {
    this.classes = classes;
    try (InputStream file = InnerRun.class.getResourceAsStream("/" + CONFIG_FILE_NAME)) {
      settings.load(file);
    }
  }

  /** Every outcome that one of the classes, or one of their tests, had. */
  static Set<Outcome> of(Class<?>... classes) throws IOException {
    InnerRun run = new InnerRun(List.of(classes));
    TestEngine engine = new JupiterTestEngine();
    TestDescriptor tests = engine.discover(run, UniqueId.forEngine(engine.getId()));
    try (var session = new NamespacedHierarchicalStore<Namespace>(null);
        var store = session.newChild()) {
      engine.execute(
          ExecutionRequest.create(tests, run, run, run, store, CancellationToken.disabled()));
    }
    return run.outcomes;
  }

  @Override
  public void executionSkipped(TestDescriptor test, String reason) {
    outcomes.add(Outcome.SKIPPED);
  }

  @Override
  public void executionFinished(TestDescriptor test, TestExecutionResult result) {
    if (result.getStatus() == TestExecutionResult.Status.FAILED) {
      outcomes.add(Outcome.FAILED);
    } else if (result.getStatus() == TestExecutionResult.Status.ABORTED) {
      outcomes.add(Outcome.SKIPPED);
    } else if (test.isTest()) {
      outcomes.add(Outcome.PASSED);
    }
  }

  @Override
  public <T extends DiscoverySelector> List<T> getSelectorsByType(Class<T> type) {
    return classes.stream()
        .map(DiscoverySelectors::selectClass)
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  @Override
  public <T extends DiscoveryFilter<?>> List<T> getFiltersByType(Class<T> type) {
    return List.of();
  }

  @Override
  public ConfigurationParameters getConfigurationParameters() {
    return this;
  }

  @Override
  public Optional<String> get(String key) {
    return Optional.ofNullable(settings.getProperty(key));
  }

  @Override
  public Optional<Boolean> getBoolean(String key) {
    return get(key).map(Boolean::valueOf);
  }

  @Override
  public Set<String> keySet() {
    return settings.stringPropertyNames();
  }

  @Override
  public OutputDirectoryCreator getOutputDirectoryCreator() {
    return this;
  }

  @Override
  public Path getRootDirectory() {
    throw new UnsupportedOperationException("an inner run publishes no files");
  }

  @Override
  public Path createOutputDirectory(TestDescriptor test) {
    return getRootDirectory();
  }
}
