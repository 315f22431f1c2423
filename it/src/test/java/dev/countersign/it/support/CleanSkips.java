package dev.countersign.it.support;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestWatcher;
import org.opentest4j.TestAbortedException;

/**
 * Keeps a skip by {@link Needs} from turning into a failure, in every test class. Left to itself,
 * JUnit fails a skipped class whose teardown closes what was never opened, and does not know a skip
 * that a static initialiser or a future has wrapped.
 */
public final class CleanSkips
    implements ExecutionCondition,
        InvocationInterceptor,
        LifecycleMethodExecutionExceptionHandler,
        TestExecutionExceptionHandler,
        TestWatcher {
  private static final String UNUSABLE_CLASS = "Could not initialize class ";

  /** By class name. The JVM runs an initialiser once, and later says only that it failed. */
  private final Map<String, TestAbortedException> skippedInitialisers = new ConcurrentHashMap<>();

  private final Set<Class<?>> classesWithSkips = ConcurrentHashMap.newKeySet();

  /** Initialises the class here, before JUnit does so in a place that no extension can watch. */
  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    Class<?> type = context.getTestClass().orElse(Object.class);
    try {
      Class.forName(type.getName(), true, type.getClassLoader());
      return ConditionEvaluationResult.enabled("the class is initialised");
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    } catch (LinkageError e) {
      return ConditionEvaluationResult.disabled(skipBehind(e).orElseThrow(() -> e).getMessage());
    }
  }

  @Override
  public <T> T interceptTestClassConstructor(
      Invocation<T> invocation,
      ReflectiveInvocationContext<Constructor<T>> constructor,
      ExtensionContext context)
      throws Throwable {
    return proceed(invocation);
  }

  @Override
  public void interceptDynamicTest(
      Invocation<Void> invocation, DynamicTestInvocationContext test, ExtensionContext context)
      throws Throwable {
    proceed(invocation);
  }

  @Override
  public <T> T interceptTestFactoryMethod(
      Invocation<T> invocation,
      ReflectiveInvocationContext<Method> factory,
      ExtensionContext context)
      throws Throwable {
    return proceed(invocation);
  }

  @Override
  public void handleBeforeAllMethodExecutionException(ExtensionContext context, Throwable thrown)
      throws Throwable {
    throw unwrapSkip(thrown);
  }

  @Override
  public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable thrown)
      throws Throwable {
    throw unwrapSkip(thrown);
  }

  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable thrown)
      throws Throwable {
    throw unwrapSkip(thrown);
  }

  @Override
  public void testAborted(ExtensionContext context, Throwable skip) {
    classesWithSkips.add(context.getRequiredTestClass());
    classesWithSkips.addAll(context.getEnclosingTestClasses());
  }

  @Override
  public void handleAfterEachMethodExecutionException(ExtensionContext context, Throwable thrown)
      throws Throwable {
    if (!wasSkipped(context)) {
      throw thrown;
    }
  }

  @Override
  public void handleAfterAllMethodExecutionException(ExtensionContext context, Throwable thrown)
      throws Throwable {
    boolean leftUnsetBySkippedTest =
        thrown instanceof NullPointerException
            && classesWithSkips.contains(context.getRequiredTestClass());
    if (!wasSkipped(context) && !leftUnsetBySkippedTest) {
      throw thrown;
    }
  }

  private static boolean wasSkipped(ExtensionContext context) {
    return context.getExecutionException().orElse(null) instanceof TestAbortedException;
  }

  private <T> T proceed(Invocation<T> invocation) throws Throwable {
    try {
      return invocation.proceed();
    } catch (Throwable thrown) {
      throw unwrapSkip(thrown);
    }
  }

  private Throwable unwrapSkip(Throwable thrown) {
    return skipBehind(thrown).map(Throwable.class::cast).orElse(thrown);
  }

  private Optional<TestAbortedException> skipBehind(Throwable thrown) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      TestAbortedException skip =
          cause instanceof TestAbortedException direct ? direct : earlierSkip(cause);
      if (skip != null) {
        rememberInitialisers(cause, skip);
        return Optional.of(skip);
      }
    }
    return Optional.empty();
  }

  private TestAbortedException earlierSkip(Throwable thrown) {
    return thrown instanceof NoClassDefFoundError
        ? skippedInitialisers.get(String.valueOf(thrown.getMessage()).replace(UNUSABLE_CLASS, ""))
        : null;
  }

  private void rememberInitialisers(Throwable thrown, TestAbortedException skip) {
    for (StackTraceElement frame : thrown.getStackTrace()) {
      if (frame.getMethodName().equals("<clinit>")) {
        skippedInitialisers.put(frame.getClassName(), skip);
      }
    }
  }
}
