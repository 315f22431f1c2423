package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.http.ResponseBody;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.xml.Element;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** PROPFIND. A folder's members are streamed a page at a time, however many it has. */
@Singleton
class Propfind {
  private static final int PAGE = 200;

  /** With no names, all properties are wanted. */
  private record Wanted(Optional<List<Element>> names, boolean withValues) {}

  private final Access access;
  private final ResourceResolver resolver;
  private final Containers containers;
  private final Locks locks;
  private final DeadProperties dead;
  private final InstantSource clock;

  Propfind(
      Access access,
      ResourceResolver resolver,
      Containers containers,
      Locks locks,
      DeadProperties dead,
      InstantSource clock) {
    this.access = access;
    this.resolver = resolver;
    this.containers = containers;
    this.locks = locks;
    this.dead = dead;
    this.clock = clock;
  }

  Uni<?> handle(DavRequest request) {
    String depth = request.depth("0", "1", "infinity");
    return resolver
        .require(request.caller(), request.name())
        .call(
            resource -> {
              if (resource.isFolder() && depth.equals("infinity")) {
                request.end(403, Dav.element("error", Dav.element("propfind-finite-depth")));
                return Uni.createFrom().voidItem();
              }
              Uni<Multi<List<Resource>>> pages =
                  resource.isFolder() && depth.equals("1")
                      ? access
                          .require(request.caller(), Operation.LIST, resource.name())
                          .map(permit -> withMembers(permit, resource))
                      : Uni.createFrom().item(Multi.createFrom().item(List.of(resource)));
              return pages.call(
                  resources ->
                      request
                          .xml("propfind")
                          .map(Propfind::wanted)
                          .chain(wanted -> answer(request, resources, wanted)));
            });
  }

  private Uni<Void> answer(DavRequest request, Multi<List<Resource>> pages, Wanted wanted) {
    // The opening waits for the first page, so that a failure there still gets a status.
    AtomicReference<String> opening =
        new AtomicReference<>(Xml.DECLARATION + "<D:multistatus xmlns:D=\"DAV:\">");
    return locks
        .around(request.name())
        .chain(
            present ->
                ResponseBody.send(
                    request.context(),
                    207,
                    MultiMap.caseInsensitiveMultiMap().set("Content-Type", Xml.MEDIA_TYPE),
                    ResponseBody.UNSIZED,
                    pages
                        .onItem()
                        .transformToMultiAndConcatenate(
                            page -> describe(request.caller(), page, present, wanted))
                        .map(response -> Buffer.buffer(opening.getAndSet("") + response.toXml()))
                        .onCompletion()
                        .continueWith(Buffer.buffer("</D:multistatus>"))));
  }

  private Multi<List<Resource>> withMembers(Permit permit, Resource folder) {
    Name name = folder.name();
    StringBuilder after = new StringBuilder();
    return Multi.createBy()
        .repeating()
        .uni(
            () ->
                name.isAccount()
                    ? containers.listContainers(
                        permit,
                        name,
                        new ListingQuery("", "", after.toString(), "", PAGE, false, false))
                    : containers.listObjects(
                        permit,
                        name.containerName(),
                        ListingQuery.ofFolder(name.object(), after.toString(), PAGE)))
        .whilst(entries -> entries.size() == PAGE)
        .map(
            entries -> {
              Stream<Resource> first = after.isEmpty() ? Stream.of(folder) : Stream.empty();
              entries.forEach(entry -> after.replace(0, after.length(), entry.name()));
              return Stream.concat(
                      first,
                      entries.stream()
                          .map(entry -> Resource.of(name, entry))
                          .filter(
                              member ->
                                  !member.name().equals(name) && DavPaths.canShow(member.name())))
                  .toList();
            });
  }

  /**
   * A listing shows no metadata, so dead properties and locks show only to those who may open the
   * resource.
   */
  private Multi<Element> describe(
      Caller caller, List<Resource> page, List<Lock> present, Wanted wanted) {
    return Uni.combine()
        .all()
        .unis(
            dead.of(page),
            access.permitWhereMet(caller, page.stream().map(Propfind::needToOpen).toList()))
        .asTuple()
        .onItem()
        .transformToMulti(
            found ->
                Multi.createFrom()
                    .iterable(page)
                    .map(
                        resource -> {
                          boolean mayOpen =
                              found
                                  .getItem2()
                                  .covers(needToOpen(resource).operation(), resource.name());
                          Map<QName, Element> all = new LinkedHashMap<>();
                          Stream.concat(
                                  LiveProperties.of(
                                      resource, mayOpen ? present : List.of(), clock.instant())
                                      .stream(),
                                  found.getItem1().getOrDefault(resource.name(), List.of()).stream()
                                      .filter(any -> mayOpen))
                              .forEach(
                                  property ->
                                      all.put(
                                          property.qualifiedName(),
                                          wanted.withValues() ? property : Dav.emptied(property)));
                          return Dav.response(
                              resource.name(),
                              wanted
                                  .names()
                                  .map(names -> select(all, names))
                                  .orElseGet(() -> Map.of(200, List.copyOf(all.values()))));
                        }));
  }

  private static Map<Integer, List<Element>> select(Map<QName, Element> all, List<Element> names) {
    return Map.of(
        200,
        names.stream().map(name -> all.get(name.qualifiedName())).filter(Objects::nonNull).toList(),
        404,
        names.stream()
            .filter(name -> !all.containsKey(name.qualifiedName()))
            .map(Dav::emptied)
            .toList());
  }

  private static Need needToOpen(Resource resource) {
    return new Need(resource.isFolder() ? Operation.LIST : Operation.READ, resource.name());
  }

  private static Wanted wanted(Optional<Element> body) {
    if (body.isEmpty() || !Dav.in(body.get(), "allprop").isEmpty()) {
      return new Wanted(Optional.empty(), true);
    }
    if (!Dav.in(body.get(), "propname").isEmpty()) {
      return new Wanted(Optional.empty(), false);
    }
    Element prop =
        Dav.in(body.get(), "prop").stream()
            .findFirst()
            .orElseThrow(
                () -> new InvalidInputException("propfind must hold prop, allprop or propname"));
    // A name that stood many times would multiply its value in the answer.
    return new Wanted(
        Optional.of(prop.children().stream().map(Dav::emptied).distinct().toList()), true);
  }
}
