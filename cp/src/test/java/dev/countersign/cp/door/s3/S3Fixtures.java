package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.context;
import static dev.countersign.cp.door.DoorFixtures.thrownBy;

import dev.countersign.cp.name.Name;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Failure;
import io.vertx.ext.web.RoutingContext;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** S3 requests with no server, no signature and no caller. */
public final class S3Fixtures {
  private S3Fixtures() {}

  /** {@code line} is a method and a name, as in {@code GET a/bucket?max-keys=1}. */
  public static S3Request request(String line, String... headers) {
    String[] parts = (line + "?").split("[ ?]", -1);
    RoutingContext context = context(parts[0], headers);
    return new S3Request(
        context,
        Name.parse(parts[1]),
        Query.parse(parts[2]),
        context.request().headers(),
        S3Payload.UNSIGNED,
        null);
  }

  /** The code with which the call is refused. */
  public static String code(ThrowingCallable call) {
    return S3Failures.errorOf(Failure.of(thrownBy(call))).code();
  }
}
