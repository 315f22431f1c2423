package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.objects.dav.DeadProperties;
import dev.countersign.cp.objects.dav.Locks;
import dev.countersign.cp.xml.Element;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** PROPPATCH: all of its changes, or none. */
@Singleton
class Proppatch {

  private final Access access;
  private final ResourceResolver resolver;
  private final Preconditions preconditions;
  private final DeadProperties dead;

  Proppatch(
      Access access, ResourceResolver resolver, Preconditions preconditions, DeadProperties dead) {
    this.access = access;
    this.resolver = resolver;
    this.preconditions = preconditions;
    this.dead = dead;
  }

  Uni<?> handle(DavRequest request) {
    return resolver
        .require(request.caller(), request.name())
        .call(resource -> update(request, resource));
  }

  private Uni<?> update(DavRequest request, Resource resource) {
    return access
        .require(request.caller(), List.of(Folders.needToMake(resource.name())))
        .call(permit -> preconditions.check(request, permit, resource.name(), Locks.Effect.MODIFY))
        .chain(
            permit ->
                request
                    .xml("propertyupdate")
                    .chain(body -> apply(permit, resource, PropertyUpdate.parse(body))))
        .map(outcomes -> Dav.response(resource.name(), outcomes))
        .invoke(response -> request.end(207, Dav.element("multistatus", response)));
  }

  /** Gives the properties' names by status. One that is protected makes the others fail too. */
  private Uni<Map<Integer, List<Element>>> apply(
      Permit permit, Resource resource, PropertyUpdate update) {
    List<Element> names = update.names();
    if (names.stream().anyMatch(LiveProperties::isProtected)) {
      Map<Integer, List<Element>> refusals =
          names.stream()
              .collect(Collectors.groupingBy(name -> LiveProperties.isProtected(name) ? 403 : 424));
      return Uni.createFrom().item(refusals);
    }
    return dead.change(permit, resource.version(), update::applyTo).replaceWith(Map.of(200, names));
  }
}
