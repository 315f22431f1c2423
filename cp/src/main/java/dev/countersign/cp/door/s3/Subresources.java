package dev.countersign.cp.door.s3;

import dev.countersign.cp.access.Access;
import io.quarkus.arc.All;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Hands a request to the operation that its method and query select. */
@Singleton
class Subresources {
  private final Access access;
  private final List<S3Operation> operations;

  Subresources(Access access, @All List<Subresource> subresources) {
    this.access = access;
    this.operations = subresources.stream().flatMap(each -> each.operations().stream()).toList();
    Set<String> routes = new HashSet<>();
    for (S3Operation operation : operations) {
      if (!routes.add(operation.route().toString())) {
        throw new IllegalStateException("two subresources answer " + operation.route());
      }
    }
  }

  /** Empty for a request that is about the bucket or the object itself. */
  Optional<Uni<?>> handle(S3Request request) {
    // One operation's selector can be another's option, as versionId is.
    return operations.stream()
        .filter(each -> each.route().method().equals(request.method()))
        .filter(each -> each.route().selects(request))
        .max(Comparator.comparingLong(each -> parametersRead(each, request)))
        .map(each -> each.handle(request, access));
  }

  private static long parametersRead(S3Operation operation, S3Request request) {
    return Stream.of(operation.route().parameters()).filter(request.query()::has).count();
  }
}
