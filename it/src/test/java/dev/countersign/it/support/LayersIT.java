package dev.countersign.it.support;

import static dev.countersign.it.support.InnerRun.Outcome.FAILED;
import static dev.countersign.it.support.InnerRun.Outcome.PASSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.commons.support.AnnotationSupport.findAnnotatedMethods;
import static org.junit.platform.commons.support.AnnotationSupport.isAnnotated;

import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Modifier;
import java.util.List;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.commons.annotation.Testable;
import org.junit.platform.commons.support.HierarchyTraversalMode;
import org.junit.platform.commons.support.ReflectionSupport;

/** Every test runs in the full suite, and only there may it need something from outside. */
class LayersIT {
  /** The classes that are run by name, and the samples that {@link InnerRun} runs. */
  private static final String RUN_OTHERWISE =
      ".*\\.(bench\\.\\w+Benchmark|release\\.SaveRelease|conformance\\.CephSuite|support\\.\\w+IT\\$\\w+)";

  @Test
  void theBuildFindsEveryTest() {
    List<Class<?>> withTests =
        ReflectionSupport.findAllClassesInPackage(
            "dev.countersign.it", LayersIT::hasTests, name -> !name.matches(RUN_OTHERWISE));

    assertThat(withTests)
        .contains(LayersIT.class)
        .filteredOn(type -> !isFound(type) || isDisabled(type))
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

  private static boolean hasTests(Class<?> type) {
    return !Modifier.isAbstract(type.getModifiers()) && hasMethodWith(type, Testable.class);
  }

  private static boolean isFound(Class<?> type) {
    return type.isMemberClass()
        ? isAnnotated(type, Nested.class) && isFound(type.getEnclosingClass())
        : type.getName().endsWith("IT");
  }

  private static boolean isDisabled(Class<?> type) {
    return isAnnotated(type, Disabled.class) || hasMethodWith(type, Disabled.class);
  }

  private static boolean hasMethodWith(Class<?> type, Class<? extends Annotation> annotation) {
    return !findAnnotatedMethods(type, annotation, HierarchyTraversalMode.TOP_DOWN).isEmpty();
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
