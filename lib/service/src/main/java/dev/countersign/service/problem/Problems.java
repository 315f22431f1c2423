package dev.countersign.service.problem;

import static java.util.Map.entry;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The mapper of the JSON APIs and the Swift door. The other doors' mappers say how they differ. */
public final class Problems {
  private static final Map<Class<? extends Failure>, Integer> STATUSES =
      Map.ofEntries(
          entry(Refusal.Invalid.class, 400),
          entry(Refusal.Unauthenticated.class, 401),
          entry(Refusal.Forbidden.class, 403),
          entry(Refusal.NotFound.class, 404),
          entry(Refusal.TooSlow.class, 408),
          entry(Refusal.Conflict.class, 409),
          entry(Refusal.LengthRequired.class, 411),
          entry(Refusal.PreconditionFailed.class, 412),
          // Swift answers so, and its clients expect it.
          entry(Refusal.MalformedName.class, 412),
          entry(Refusal.TooLarge.class, 413),
          entry(Refusal.UnsatisfiableRange.class, 416),
          entry(Refusal.CorruptContent.class, 422),
          entry(Refusal.Throttled.class, 429),
          entry(Fault.Internal.class, 500),
          entry(Fault.UpstreamError.class, 502),
          entry(Fault.Unavailable.class, 503),
          entry(Fault.UpstreamTimeout.class, 504),
          entry(Fault.DiskFull.class, 507));

  private Problems() {}

  public static Problem from(Throwable thrown) {
    Failure failure = Failure.of(thrown);
    if (failure instanceof Problem problem) {
      return problem;
    }
    int status = failure instanceof ProtocolError own ? own.status() : failure.entryIn(STATUSES);
    Problem problem = new Problem(status, failure.detail());
    problem.members().setAll(failure.members());
    headersOf(failure).forEach(header -> problem.withHeader(header.getKey(), header.getValue()));
    return problem;
  }

  /** The header lines that HTTP defines for this failure, whatever the form of the body. */
  public static List<Map.Entry<String, String>> headersOf(Failure failure) {
    if (failure instanceof Refusal.Unauthenticated refusal) {
      return refusal.challenges().stream().map(line -> entry("WWW-Authenticate", line)).toList();
    }
    if (failure instanceof Refusal.UnsatisfiableRange refusal) {
      return List.of(entry("Content-Range", "bytes */" + refusal.size()));
    }
    if (failure instanceof Refusal.Throttled refusal) {
      return List.of(retryAfter(refusal.retryAfter()));
    }
    if (failure instanceof Fault.Unavailable fault) {
      return fault.retryAfter().map(Problems::retryAfter).stream().toList();
    }
    return failure instanceof Problem problem ? problem.headers() : List.of();
  }

  /** Takes a failure that came after its request had ended, and logs it only if it is a bug. */
  public static void dropped(Throwable thrown) {
    Failure unused = Failure.of(thrown);
  }

  /** A refusal that the framework made, which has nothing but a status. */
  public static Problem ofStatus(int status) {
    return new Problem(
        status,
        switch (status) {
          case 404 -> "there is no such route";
          case 405 -> "this route does not take that method";
          case 406 -> "this route cannot answer in a type that Accept allows";
          case 415 -> "this route does not take that Content-Type";
          case 500 -> Fault.Internal.SEE_THE_LOG;
          default -> "the request is malformed";
        });
  }

  private static Map.Entry<String, String> retryAfter(Duration wait) {
    return entry("Retry-After", Long.toString(Math.max(1, wait.plusMillis(999).toSeconds())));
  }
}
