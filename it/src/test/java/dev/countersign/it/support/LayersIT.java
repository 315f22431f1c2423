package dev.countersign.it.support;

import static dev.countersign.it.support.InnerRun.Outcome.FAILED;
import static dev.countersign.it.support.InnerRun.Outcome.PASSED;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.commons.annotation.Testable;

/** Every test runs in the full suite, and only there may it need something from outside. */
class LayersIT {
  /** The classes that are run by name, and the samples that {@link InnerRun} runs. */
  private static final String RUN_OTHERWISE =
      ".*\\.(bench\\.\\w+Benchmark|release\\.SaveRelease|support\\.\\w+IT\\$\\w+)";

  @Test
  void theBuildFindsEveryTest() {
    JavaClasses classes =
        new ClassFileImporter()
            .importUrl(LayersIT.class.getProtectionDomain().getCodeSource().getLocation());

    assertThat(classes.stream().filter(LayersIT::hasTests))
        .filteredOn(type -> !type.getName().matches(RUN_OTHERWISE))
        .isNotEmpty()
        .filteredOn(type -> !isFound(type) || isDisabled(type))
        .extracting(JavaClass::getName)
        .as("classes with tests that never run")
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(classes = {NeedInTest.class, NeedInConstructor.class, NeedInInitialiser.class})
  void anUnmarkedTestMayNeedNothingEvenIfItIsThere(Class<?> sample) throws IOException {
    assertThat(InnerRun.of(sample)).containsExactly(FAILED);
  }

  @ParameterizedTest
  @ValueSource(classes = {MarkedTest.class, MarkedClass.class})
  void aMarkedTestMay(Class<?> sample) throws IOException {
    assertThat(InnerRun.of(sample)).containsExactly(PASSED);
  }

  private static boolean hasTests(JavaClass type) {
    return !type.getModifiers().contains(JavaModifier.ABSTRACT)
        && type.getAllMethods().stream().anyMatch(test -> test.isMetaAnnotatedWith(Testable.class));
  }

  private static boolean isFound(JavaClass type) {
    return type.getEnclosingClass()
        .map(outer -> type.isAnnotatedWith(Nested.class) && isFound(outer))
        .orElseGet(() -> type.getName().endsWith("IT"));
  }

  private static boolean isDisabled(JavaClass type) {
    return Stream.concat(Stream.of(type), type.getAllMethods().stream())
        .anyMatch(part -> part.isAnnotatedWith(Disabled.class));
  }

  static class NeedInTest {
    @Test
    void needs() {
      Needs.program("sh");
    }
  }

  static class NeedInConstructor {
    final String path = Needs.variable("PATH");

    @FullSuite
    @Test
    void isMarkedButItsClassIsNot() {}
  }

  static class NeedInInitialiser {
    static final String SHELL = Needs.program("sh");

    @Test
    void passes() {}
  }

  static class MarkedTest {
    @FullSuite
    @Test
    void needs() {
      Needs.program("sh");
    }
  }

  @FullSuite
  static class MarkedClass extends NeedInTest {
    static final String SHELL = Needs.program("sh");
  }
}
