package dev.countersign.cp.store.s3;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.DefaultRetention;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.store.Versioning.Status;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.ExpiringValue.Timed;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.InstantSource;
import java.time.Period;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Reads and writes a bucket's versioning and object lock. A setting that the store does not know,
 * or does not show to the CP's key, counts as off.
 */
final class BucketVersioning {
  private static final Duration REMEMBERED = Duration.ofSeconds(10);
  private static final Set<Integer> NOT_TOLD = Set.of(400, 403, 404, 405, 501);
  private static final String VERSIONING = "VersioningConfiguration";
  private static final String OBJECT_LOCK = "ObjectLockConfiguration";

  private final Map<Name, Timed<Status>> recent = new ConcurrentHashMap<>();
  private final S3Link s3;
  private final InstantSource clock;

  BucketVersioning(S3Link s3, InstantSource clock) {
    this.s3 = s3;
    this.clock = clock;
  }

  Uni<Versioning> of(Name container) {
    return status(container)
        .chain(
            status ->
                status == Status.ENABLED
                    ? setting(container, "object-lock", OBJECT_LOCK).map(this::enabled)
                    : Uni.createFrom().item(new Versioning(status, false, Optional.empty())));
  }

  Uni<Status> status(Name container) {
    return setting(container, "versioning", VERSIONING)
        .map(found -> found.map(BucketVersioning::statusIn).orElse(Status.OFF))
        .invoke(
            status -> recent.put(container, new Timed<>(status, clock.instant().plus(REMEMBERED))));
  }

  /** For the checks of every write and listing. The answer may be some seconds old. */
  Uni<Boolean> hasHistory(Name container) {
    Timed<Status> known = recent.get(container);
    Uni<Status> status =
        known != null && clock.instant().isBefore(known.until())
            ? Uni.createFrom().item(known.value())
            : status(container);
    return status.map(found -> found != Status.OFF);
  }

  void forget(Name container) {
    recent.remove(container);
  }

  Uni<Reply> setStatus(Name container, Status status) {
    ObjectNode members =
        Json.object().put("Status", status == Status.ENABLED ? "Enabled" : "Suspended");
    return s3.putSetting(container, Map.of("versioning", ""), Map.of(), VERSIONING, members);
  }

  Uni<Reply> setObjectLock(Name container, Optional<DefaultRetention> rule) {
    ObjectNode members = Json.object().put("ObjectLockEnabled", "Enabled");
    rule.ifPresent(
        retention -> {
          Period period = retention.period();
          members
              .putObject("Rule")
              .putObject("DefaultRetention")
              .put("Mode", retention.mode().name())
              .put(
                  period.getYears() > 0 ? "Years" : "Days",
                  period.getYears() > 0 ? period.getYears() : period.getDays());
        });
    return s3.putSetting(container, Map.of("object-lock", ""), Map.of(), OBJECT_LOCK, members);
  }

  /** A store that does not know the parameter may answer with the bucket's listing. */
  private Uni<Optional<Element>> setting(Name container, String parameter, String root) {
    return s3.send("GET", container, Map.of(parameter, ""))
        .map(
            reply ->
                NOT_TOLD.contains(reply.status()) && !S3Replies.code(reply).equals("NoSuchBucket")
                    ? Optional.empty()
                    : S3Replies.parse(s3.succeeded(reply)).filter(xml -> xml.name().equals(root)));
  }

  /** MinIO can exempt prefixes from versioning. Writes there destroy data, as when suspended. */
  private static Status statusIn(Element configuration) {
    boolean exemptsNames = configuration.first("ExcludedPrefixes").isPresent();
    return switch (configuration.text("Status")) {
      case "Enabled" -> exemptsNames ? Status.SUSPENDED : Status.ENABLED;
      case "Suspended" -> Status.SUSPENDED;
      default -> Status.OFF;
    };
  }

  private Versioning enabled(Optional<Element> objectLock) {
    Optional<Element> lock =
        objectLock.filter(found -> found.text("ObjectLockEnabled").equals("Enabled"));
    return new Versioning(
        Status.ENABLED,
        lock.isPresent(),
        lock.flatMap(found -> found.first("Rule"))
            .flatMap(rule -> rule.first("DefaultRetention"))
            .map(this::defaultRetention));
  }

  private DefaultRetention defaultRetention(Element rule) {
    try {
      Period period =
          rule.text("Years").matches("0?")
              ? Period.ofDays(Integer.parseInt(rule.text("Days")))
              : Period.ofYears(Integer.parseInt(rule.text("Years")));
      return new DefaultRetention(Retention.Mode.valueOf(rule.text("Mode")), period);
    } catch (IllegalArgumentException e) {
      throw s3.unexpected("a bucket's default retention is malformed");
    }
  }
}
