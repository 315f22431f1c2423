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

  /** The challenge depends on the names, so this much of an anonymous caller's body is read. */
  private static final int MAX_ANONYMOUS_BYTES = 64 * 1024;

  private final Deletes deletes;

  BulkDelete(Deletes deletes) {

    this.deletes = deletes;
  }

  static boolean isAskedFor(SwiftRequest request) {
    return request.query().has("bulk-delete")
        && List.of("POST", "DELETE").contains(request.method());
  }

  Uni<?> handle(SwiftRequest request) {
    DeleteReport report = new DeleteReport(request);
    return namesIn(request)
        .map(body -> parse(request.name(), body, report))
        .call(lines -> deleteAll(request.caller(), lines, report))
        .invoke(report::send);
  }

  /** An anonymous caller will be refused anyway, and its first names are enough to challenge it. */
  private static Uni<String> namesIn(SwiftRequest request) {
    int wanted = request.caller().isAnonymous() ? MAX_ANONYMOUS_BYTES : MAX_BYTES;
    StringBuilder text = new StringBuilder();
    return RequestBody.stream(request.http(), MAX_BYTES)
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
        .invoke(outcomes -> outcomes.forEach(outcome -> record(report, lines, outcome)));
  }

  /** A name that stands twice is deleted once, and then not found. */
  private static void record(
      DeleteReport report, Map<Name, List<String>> linesByName, Deletes.Outcome outcome) {
    List<String> lines = requireNonNull(linesByName.get(outcome.name()));
    int status = DeleteReport.statusOf(outcome);
    for (int i = 0; i < lines.size(); i++) {
      report.add(lines.get(i), i > 0 && status == 204 ? 404 : status);
    }
  }

  /** Each valid name with the lines that gave it. The other lines go into the report. */
  static Map<Name, List<String>> parse(Name base, String body, DeleteReport report) {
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
