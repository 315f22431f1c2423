package dev.countersign.cp.door.forward;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Writes;
import dev.countersign.cp.settings.Site;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Problem;
import io.vertx.core.MultiMap;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a request to a site needs. */
final class SiteNeeds {
  /** With these, Swift reaches other names or opens a way past the guards. */
  private static final Pattern SWIFT_HEADERS =
      Pattern.compile(
          "x-copy-from.*|x-object-manifest|x-symlink-.*|x-(remove-)?(container-(read|write|sync-.*)|versions-.*|history-.*|account-access-control)|.*-temp-url-key.*|x-container-meta-web-.*");

  private static final Set<String> SWIFT_PARAMETERS =
      Set.of("format", "prefix", "delimiter", "marker", "end_marker", "limit", "reverse");

  private SiteNeeds() {}

  static List<Need> of(Site site, OriginalRequest request, MultiMap headers) {
    String rest =
        request.path().substring(Math.min(request.path().length(), site.path().length() + 1));
    Name name = Name.parse(site.name().path() + rest);
    return site.isSwift() ? ofSwift(request, name, headers) : ofHttp(request, name);
  }

  /** The needs with a final slash added or removed, as many services treat both names as one. */
  static List<Need> slashVariants(List<Need> needs) {
    return needs.stream()
        .filter(need -> need.name().isObject())
        .flatMap(
            need -> {
              Name name = need.name();
              if (name.isFolder()) {
                return Stream.of(
                    new Need(
                        need.operation(),
                        name.withObject(name.object().substring(0, name.object().length() - 1))));
              }
              return Stream.of(
                      need.operation(),
                      need.operation() == Operation.READ ? Operation.LIST : need.operation())
                  .map(operation -> new Need(operation, name.asFolder()));
            })
        .distinct()
        .toList();
  }

  private static List<Need> ofHttp(OriginalRequest request, Name name) {
    Overrides.refuseParameters(request);
    return switch (request.method()) {
      // A folder's page may be an index file or a listing.
      case "GET", "HEAD", "OPTIONS" ->
          name.isFolder()
              ? List.of(new Need(Operation.READ, name), new Need(Operation.LIST, name))
              : List.of(new Need(Operation.READ, name));
      case "PUT", "POST", "PATCH" -> List.of(new Need(Operation.WRITE, name));
      case "DELETE" -> List.of(new Need(Operation.DELETE, name));
      default -> throw unknownMethod();
    };
  }

  private static List<Need> ofSwift(OriginalRequest request, Name name, MultiMap sent) {
    Set<String> headers =
        sent.names().stream().map(Overrides::canonical).collect(Collectors.toSet());
    Query query = Query.parse(request.query());
    refuseAny(headers, SWIFT_HEADERS.asMatchPredicate());
    refuseAny(query.names(), parameter -> !SWIFT_PARAMETERS.contains(parameter));
    if (query.repeatsAName() || request.query().contains(";")) {
      throw new Problem(403, "Swift might read this query differently");
    }
    if (request.method().matches("GET|HEAD")) {
      // The answer to a listing has the container's totals and metadata, whatever its prefix.
      return name.isObject()
          ? List.of(new Need(Operation.READ, name))
          : List.of(
              new Need(Operation.LIST, name),
              new Need(
                  Operation.LIST, name.isAccount() ? name : name.withObject(query.get("prefix"))));
    }
    if (!request.method().matches("PUT|POST|DELETE")) {
      throw unknownMethod();
    }
    if (!name.isObject()) {
      return List.of(new Need(Operation.MANAGE, name));
    }
    if (request.method().equals("DELETE")) {
      return List.of(new Need(Operation.DELETE, name));
    }
    boolean expires = headers.contains("x-delete-at") || headers.contains("x-delete-after");
    return Writes.needs(name, Optional.of(Instant.EPOCH).filter(any -> expires), Optional.empty());
  }

  private static void refuseAny(Set<String> names, Predicate<String> refused) {
    names.stream()
        .filter(refused)
        .findFirst()
        .ifPresent(
            name -> {
              throw Overrides.doesMore(name);
            });
  }

  private static Problem unknownMethod() {
    return new Problem(403, "no operation of a guard covers this method");
  }
}
