package dev.countersign.acp.audit;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Role;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import dev.countersign.protocol.Times;
import dev.countersign.service.database.Database;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.NotFound;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.reactive.mutiny.Mutiny;

/**
 * Finds records in the audit log. An owner sees what concerns its own policies, and an admin all.
 */
@Singleton
class AuditSearch {
  private static final Pattern URI_OR_ID = Pattern.compile("(?:.*/)?([0-9a-f]{32})");
  private static final int MAX_NAMESAKES = 1000;
  private static final String POLICIES_NAMED =
      "select p.id, p.name from PolicyRow p where p.name = ?1 %s order by p.id limit "
          + MAX_NAMESAKES;

  private final Database database;
  private final InstantSource clock;

  AuditSearch(Database database, InstantSource clock) {
    this.database = database;
    this.clock = clock;
  }

  /** The newest first. */
  Uni<List<Event>> find(Identity reader, Query filters, Page page) {
    Map<String, Object> conditions = conditions(reader, filters);
    conditions.put("id <", page.marker().isEmpty() ? Long.MAX_VALUE : marker(page.marker()));
    return database.read(
        () ->
            addPolicy(conditions, reader, filters)
                .chain(
                    () ->
                        Event.<Event>find(
                                where(conditions) + " order by id desc",
                                conditions.values().toArray())
                            .page(0, page.fetchSize())
                            .list()));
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
    conditions.put("event =", EventType.GRANT.wireName());
    conditions.put("happenedAt >", first.atStartOfDay(ZoneOffset.UTC).toInstant());
    return database
        .read(() -> addPolicy(conditions, reader, filters).chain(() -> countByDay(conditions)))
        .map(rows -> rows.stream().map(Count::of).toList());
  }

  private static Uni<List<Object[]>> countByDay(Map<String, Object> conditions) {
    String day = "floor(extract(epoch from happenedAt) / 86400)";
    return select(
        "select %1$s, outcome, count(*) from Event where %2$s group by %1$s, outcome"
            .formatted(day, where(conditions)),
        List.copyOf(conditions.values()));
  }

  /** A value that no record can have is refused, since an empty answer would look like news. */
  private Map<String, Object> conditions(Identity reader, Query filters) {
    Map<String, Object> conditions = new LinkedHashMap<>();
    if (!reader.has(Role.ADMIN)) {
      conditions.put("policyOwner =", reader.id());
    }
    for (String filter : filters.names()) {
      String value = filters.get(filter);
      switch (filter) {
        case "event" -> conditions.put("event =", EventType.fromWireName(value).wireName());
        case "cp" -> conditions.put("cp =", value);
        case "outcome" -> conditions.put("outcome =", outcome(value));
        case "user" -> conditions.put("actor =", value);
        case "since" -> conditions.put("happenedAt >=", Times.parsePast(value, clock.instant()));
        case "until" -> conditions.put("happenedAt <", Times.parsePast(value, clock.instant()));
        case "", "policy", "limit", "marker", "format" -> {}
        default ->
            throw new InvalidInputException(
                "there is no filter "
                    + Text.abridged(filter)
                    + "; use policy, user, event, outcome, cp, since or until");
      }
    }
    return conditions;
  }

  /** An id needs no policy, since records outlive theirs. A name stands for all that have it. */
  private static Uni<?> addPolicy(Map<String, Object> conditions, Identity reader, Query filters) {
    if (!filters.has("policy")) {
      return Uni.createFrom().voidItem();
    }
    Matcher id = URI_OR_ID.matcher(filters.get("policy"));
    Uni<List<Object>> ids =
        id.matches()
            ? Uni.createFrom().item(List.of(id.group(1)))
            : idsOfPoliciesNamed(filters.get("policy"), reader);
    return ids.invoke(found -> conditions.put("policyId in", found));
  }

  private static Uni<List<Object>> idsOfPoliciesNamed(String name, Identity reader) {
    Uni<List<Object[]>> named =
        reader.has(Role.ADMIN)
            ? select(POLICIES_NAMED.formatted(""), List.of(name))
            : select(POLICIES_NAMED.formatted("and p.ownerId = ?2"), List.of(name, reader.id()));
    return named.map(
        rows -> {
          if (rows.isEmpty()) {
            throw new NotFound(
                "you have no policy named \"%s\"; for one that was deleted, give its URI"
                    .formatted(Text.abridged(name)));
          }
          return rows.stream().map(row -> row[0]).toList();
        });
  }

  private static String outcome(String typed) {
    String outcome = typed.toLowerCase(Locale.ROOT);
    if (!outcome.matches("allowed|denied")) {
      throw new InvalidInputException("outcome must be allowed or denied");
    }
    return outcome;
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

  private static String where(Map<String, Object> conditions) {
    List<String> tests = List.copyOf(conditions.keySet());
    return IntStream.range(0, tests.size())
        .mapToObj(i -> tests.get(i) + " ?" + (i + 1))
        .collect(Collectors.joining(" and "));
  }

  private static long marker(String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw new InvalidInputException("marker must be the \"next\" of an earlier answer");
    }
    return Long.parseLong(text);
  }
}
