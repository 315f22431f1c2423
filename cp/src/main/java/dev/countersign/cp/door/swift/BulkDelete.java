package dev.countersign.cp.door.swift;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.protocol.Text;
import dev.countersign.service.http.RequestBody;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code ?bulk-delete}: a body of percent-encoded names, one on each line. */
@Singleton
class BulkDelete {
  static final int MAX_NAMES = 10_000;

  private static final int MAX_BYTES = 4 * 1024 * 1024;

  /** The names decide the challenge, so some of a stranger's body has to be read. */
  private static final int MAX_ANONYMOUS_BYTES = 64 * 1024;

  private final Deletes deletes;

  BulkDelete(Deletes deletes) {

    this.deletes = deletes;
  }

  static boolean isAskedFor(SwiftRequest exchange) {
    return exchange.query().has("bulk-delete")
        && List.of("POST", "DELETE").contains(exchange.method());
  }

  Uni<?> handle(SwiftRequest exchange) {
    DeleteReport report = new DeleteReport(exchange);
    return namesIn(exchange)
        .map(body -> parse(exchange.name(), body, report))
        .call(lines -> deleteAll(exchange.caller(), lines, report))
        .invoke(report::send);
  }

  /** A stranger will be refused in any case, so the start of its list is enough to say how. */
  private static Uni<String> namesIn(SwiftRequest exchange) {
    int wanted = exchange.caller().isAnonymous() ? MAX_ANONYMOUS_BYTES : MAX_BYTES;
    StringBuilder text = new StringBuilder();
    return RequestBody.stream(exchange.request(), MAX_BYTES)
        .invoke(chunk -> text.append(chunk.toString(ISO_8859_1)))
        .select()
        .first(chunk -> text.length() <= wanted)
        .onItem()
        .ignoreAsUni()
        .map(
            done ->
                text.length() <= wanted
                    ? text.toString()
                    : text.substring(0, text.lastIndexOf("\n", wanted) + 1));
  }

  private Uni<?> deleteAll(Caller caller, Map<Name, List<String>> lines, DeleteReport report) {
    List<Name> names = List.copyOf(lines.keySet());
    if (names.isEmpty() && caller.isAnonymous()) {
      throw Access.unauthorized("a bulk delete needs a token, and at least one valid name");
    }
    return deletes
        .permitFor(caller, names)
        .chain(permit -> deletes.deleteEach(permit, names))
        .invoke(
            outcomes ->
                outcomes.forEach(
                    outcome ->
                        record(
                            report,
                            requireNonNull(lines.get(outcome.name())),
                            DeleteReport.statusOf(outcome))));
  }

  /** A name that stands twice is deleted once, and then not found. */
  private static void record(DeleteReport report, List<String> lines, int status) {
    for (int i = 0; i < lines.size(); i++) {
      report.add(lines.get(i), i > 0 && status == 204 ? 404 : status);
    }
  }

  /** Each valid name with the lines that gave it. The other lines go into the report. */
  private static Map<Name, List<String>> parse(Name base, String body, DeleteReport report) {
    List<String> lines =
        body.lines()
            .map(String::trim)
            .filter(line -> !line.isEmpty())
            .limit(MAX_NAMES + 1)
            .toList();
    if (lines.size() > MAX_NAMES) {
      throw new TooLarge("a bulk delete may hold at most " + MAX_NAMES + " names");
    }
    Map<Name, List<String>> names = new LinkedHashMap<>();
    for (String line : lines) {
      try {
        String path = Name.decode(line);
        Name name =
            Name.within(
                base.account(),
                (base.isAccount() ? "" : base.container() + "/") + path.replaceFirst("^/+", ""));
        if (name.equals(base)) {
          throw new Invalid("the line names nothing");
        }
        names.computeIfAbsent(name, unused -> new ArrayList<>()).add(path);
      } catch (Refusal refusal) {
        report.add(Text.abridged(line), Problems.from(refusal).status());
      }
    }
    return names;
  }
}
