package dev.countersign.acp.audit;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import dev.countersign.service.database.Batcher;
import dev.countersign.service.database.Database;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.http.Times;
import dev.countersign.service.limit.RateLimiter;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.time.MonotonicNanos;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.scheduler.Scheduled;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.InstantSource;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.reactive.mutiny.Mutiny;

/** The audit log: it stores events, finds them, and deletes those that are too old. */
@Singleton
public class Audit {
  private static final int SWEPT_AT_ONCE = 50_000;

  private static final String INSERT =
      "insert into audit (%1$s) select %1$s from json_populate_recordset(null::audit, cast(?1 as text)::json)"
          .formatted(
              "happened_at, event, outcome, actor, method, address, policy_id, policy_owner, revision, level, cp, detail");

  private final RateLimiter anonymousEvents;
  private final Batcher<Event, Boolean> records;
  private final Database database;
  private final Duration retention;
  private final InstantSource clock;

  Audit(Database database, AcpSettings settings, InstantSource clock) {
    this.database = database;
    this.records =
        Batcher.ofWrites(
            batch -> database.writeRows(INSERT, batch.stream().map(Event::columns).toList()));
    this.retention = settings.auditRetention();
    this.clock = clock;
    this.anonymousEvents = new RateLimiter(200, Duration.ofSeconds(1), new MonotonicNanos(clock));
  }

  /** Stores the event in a transaction of its own, and completes once that is committed. */
  public Uni<Void> record(Event event) {
    return records.submit(stamped(event)).replaceWithVoid();
  }

  /**
   * Stores the event in the running transaction, so that it commits with the change it tells of.
   */
  public Uni<Void> recordInTransaction(Event event) {
    return stamped(event).persist().replaceWithVoid();
  }

  /** Records what a caller without valid credentials did, unless its address does so too often. */
  public Uni<Void> recordAnonymous(Event event) {
    return anonymousEvents.take(ClientAddress.bucket(event.address), 1).isZero()
        ? record(event)
        : Uni.createFrom().voidItem();
  }

  /** The newest first. An owner sees what concerns its own policies, and an admin all. */
  Uni<List<Event>> find(Identity reader, Query filters, Page page) {
    Map<String, Object> conditions = conditions(reader, filters);
    conditions.put("id <", page.marker().isEmpty() ? Long.MAX_VALUE : marker(page.marker()));
    return database.read(
        () ->
            Event.<Event>find(
                    where(conditions) + " order by id desc", conditions.values().toArray())
                .page(0, page.fetchSize())
                .list());
  }

  /** How many requests for a grant had one outcome on one day, in UTC. */
  record Count(LocalDate day, String outcome, long count) {
    private static Count of(Object[] row) {
      return new Count(
          LocalDate.ofEpochDay(((Number) row[0]).longValue()),
          (String) row[1],
          ((Number) row[2]).longValue());
    }
  }

  Uni<List<Count>> decisionsByDay(Identity reader, Query filters, LocalDate first) {
    Map<String, Object> conditions = conditions(reader, filters);
    conditions.put("event =", "grant");
    conditions.put("happenedAt >", first.atStartOfDay(ZoneOffset.UTC).toInstant());
    String day = "floor(extract(epoch from happenedAt) / 86400)";
    String hql =
        "select %1$s, outcome, count(*) from Event where %2$s group by %1$s, outcome"
            .formatted(day, where(conditions));
    return database
        .read(() -> select(hql, List.copyOf(conditions.values())))
        .map(rows -> rows.stream().map(Count::of).toList());
  }

  private static Uni<List<Object[]>> select(String hql, List<Object> parameters) {
    return Panache.getSession()
        .chain(
            session -> {
              Mutiny.SelectionQuery<Object[]> query =
                  session.createSelectionQuery(hql, Object[].class);
              for (int i = 0; i < parameters.size(); i++) {
                query.setParameter(i + 1, parameters.get(i));
              }
              return query.getResultList();
            });
  }

  private Event stamped(Event event) {
    event.happenedAt = clock.instant();
    return event;
  }

  private static Map<String, Object> conditions(Identity reader, Query filters) {
    Map<String, Object> conditions = new LinkedHashMap<>();
    if (!reader.has(Role.ADMIN)) {
      conditions.put("policyOwner =", reader.id());
    }
    for (String filter : filters.names()) {
      String value = filters.get(filter);
      switch (filter) {
        case "event", "outcome", "cp" -> conditions.put(filter + " =", value);
        case "user" -> conditions.put("actor =", value);
        case "policy" -> conditions.put("policyId =", value.substring(value.lastIndexOf('/') + 1));
        case "since" -> conditions.put("happenedAt >=", Times.parse(value));
        case "until" -> conditions.put("happenedAt <", Times.parse(value));
        case "", "limit", "marker", "format" -> {}
        default ->
            throw new InvalidInputException(
                "there is no filter "
                    + Text.abridged(filter)
                    + "; use policy, user, event, outcome, cp, since or until");
      }
    }
    return conditions;
  }

  private static String where(Map<String, Object> conditions) {
    List<String> tests = List.copyOf(conditions.keySet());
    return IntStream.range(0, tests.size())
        .mapToObj(i -> tests.get(i) + " ?" + (i + 1))
        .collect(Collectors.joining(" and "));
  }

  @Scheduled(every = "10s", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
  Uni<Void> sweep() {
    return database
        .write(
            () ->
                Event.delete(
                    "delete from Event where id in (select e.id from Event e where e.happenedAt < ?1 order by e.happenedAt limit ?2)",
                    clock.instant().minus(retention),
                    SWEPT_AT_ONCE))
        .replaceWithVoid()
        .onFailure(Failure.class)
        .recoverWithNull();
  }

  private static long marker(String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw new InvalidInputException("marker must be the \"next\" of an earlier answer");
    }
    return Long.parseLong(text);
  }
}
