package dev.countersign.cp.door.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Precondition;
import java.util.Map;
import java.util.Optional;

/**
 * What the caller saw of the names that a request changes and whose ETags its conditions name. The
 * conditions are decided on these, and the change happens only if they are still the same.
 */
record Sightings(DavRequest request, Map<Name, ResourceResolver.Finding> findings) {
  static Sightings none(DavRequest request) {
    return new Sightings(request, Map.of());
  }

  /** Whether one of the request's conditions is about this name's ETag. */
  static boolean isNeeded(DavRequest request, Name name) {
    boolean hasHeader =
        request.header("If-Match").or(() -> request.header("If-None-Match")).isPresent();
    return (hasHeader && name.equals(request.name())) || isInIfHeader(request, name);
  }

  Optional<ResourceResolver.Finding> of(Name name) {
    return Optional.ofNullable(findings.get(name));
  }

  /** What the store must check in one step with the change of this name. */
  Precondition precondition(Name name) {
    boolean isTarget = name.equals(request.name());
    if (isTarget && request.header("If-None-Match").equals(Optional.of(Precondition.ANY))) {
      return Precondition.ABSENT;
    }
    ResourceResolver.Finding finding = findings.get(name);
    if (finding == null || name.isFolder()) {
      return Precondition.NONE;
    }
    if (finding.resource().isEmpty()) {
      return Precondition.absentIf(finding.certain());
    }
    String etag = finding.resource().get().etag();
    if (etag.isEmpty()) {
      return Precondition.NONE;
    }
    return isTarget && asksOnlyThatItExists()
        ? Precondition.PRESENT
        : Precondition.stillHaving(etag);
  }

  private boolean asksOnlyThatItExists() {
    return request.header("If-Match").equals(Optional.of(Precondition.ANY))
        && request.header("If-None-Match").isEmpty()
        && !isInIfHeader(request, request.name());
  }

  private static boolean isInIfHeader(DavRequest request, Name name) {
    return request.headers().ifHeader().alternatives().stream()
        .filter(IfHeader.Alternative::namesAnEtag)
        .anyMatch(alternative -> subjectOf(request, alternative).equals(Optional.of(name)));
  }

  /** The name that these conditions are about, or empty if it lies outside the share. */
  static Optional<Name> subjectOf(DavRequest request, IfHeader.Alternative alternative) {
    return alternative.url().isEmpty()
        ? Optional.of(request.name())
        : DavPaths.ofUrl(alternative.url());
  }
}
