package dev.countersign.it.support;

import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestInstanceFactoryContext;
import org.junit.jupiter.api.extension.TestInstancePreConstructCallback;

/**
 * Knows whether the running test belongs to the {@link FullSuite}. A JVM runs one test at a time,
 * so the answer also holds on any thread that the test starts.
 */
public final class Layers implements ExecutionCondition, TestInstancePreConstructCallback {
  private static volatile boolean inFullSuite;

  static void requireFullSuite() {
    if (!inFullSuite) {
      throw new AssertionError("a test that needs something from outside must be @FullSuite");
    }
  }

  /** Conditions come before all else, even before a class's static initialiser. */
  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    enter(context);
    return ConditionEvaluationResult.enabled("the build chooses the layer, by its tag");
  }

  @Override
  public void preConstructTestInstance(
      TestInstanceFactoryContext factory, ExtensionContext context) {
    enter(context);
  }

  private static void enter(ExtensionContext context) {
    inFullSuite = isTagged(context);
  }

  /** The invocations of a parameterized class do not inherit its tags. */
  private static boolean isTagged(ExtensionContext context) {
    return context.getTags().contains(FullSuite.TAG)
        || context.getParent().filter(Layers::isTagged).isPresent();
  }
}
