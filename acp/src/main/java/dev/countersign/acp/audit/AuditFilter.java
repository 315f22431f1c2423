package dev.countersign.acp.audit;

import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.Query;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The audit page's filters, as they were typed. */
record AuditFilter(
    String user, String policy, String event, String outcome, String since, String until) {
  static AuditFilter read(Query query) {
    return new AuditFilter(
        query.get("user"),
        query.get("policy"),
        query.get("event"),
        query.get("outcome"),
        query.get("since"),
        query.get("until"));
  }

  /** The filters as a query string, without the empty fields that a form sends too. */
  public String query() {
    return Stream.of(
            Map.entry("user", user),
            Map.entry("policy", policy),
            Map.entry("event", event),
            Map.entry("outcome", outcome),
            Map.entry("since", since),
            Map.entry("until", until))
        .filter(field -> !field.getValue().isBlank())
        .map(field -> field.getKey() + "=" + PercentCoding.encode(field.getValue().strip()))
        .collect(Collectors.joining("&"));
  }
}
