package dev.countersign.cp;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.countersign.cp.access.ChallengeRequired;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.store.StoreFailure;
import dev.countersign.protocol.Challenge;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Refusal;
import java.lang.reflect.Constructor;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One failure of each type, found by walking the sealed types. Each mapper's test lists its answers
 * to all of them, so a new type fails those tests until its answer at each door is written down.
 */
public final class EveryFailure {
  private static final Map<Class<?>, Object> ARGUMENTS =
      Map.of(
          String.class,
          "why",
          List.class,
          List.of("Swift", "Bearer"),
          Duration.class,
          Duration.ofMillis(2500),
          long.class,
          7L);

  private EveryFailure() {}

  /** For each type, its name and what the function makes of it. */
  public static List<String> describedBy(Function<Failure, String> mapper) {
    return Stream.of(Refusal.class, Fault.class, StoreFailure.class)
        .flatMap(family -> Stream.of(family.getPermittedSubclasses()))
        .map(type -> type.getSimpleName() + " " + mapper.apply(instanceOf(type)))
        .toList();
  }

  /** The status, the header lines, and the members beyond the three that every problem has. */
  public static String summary(Problem problem) {
    return problem.status()
        + lines(problem.headers())
        + (" " + problem.toJson().without(List.of("detail", "title", "status"))).replace(" {}", "");
  }

  public static String lines(List<Map.Entry<String, String>> headers) {
    return headers.stream()
        .map(header -> " [" + header.getKey() + ": " + header.getValue() + "]")
        .collect(Collectors.joining());
  }

  /** Message 2, with these challenges, of which any one would do. */
  public static ChallengeRequired challengeFor(Challenge... challenges) {
    return catchThrowableOfType(
        ChallengeRequired.class, new Decision.Challenged(List.of(challenges), true)::orRefuse);
  }

  public static Challenge challenge(String policy) {
    return new Challenge("https://acp.example/policies/" + policy, policy.repeat(43));
  }

  private static Failure instanceOf(Class<?> type) {
    Constructor<?> constructor = type.getConstructors()[0];
    try {
      return (Failure)
          constructor.newInstance(
              Stream.of(constructor.getParameterTypes()).map(ARGUMENTS::get).toArray());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot make a " + type, e);
    }
  }
}
