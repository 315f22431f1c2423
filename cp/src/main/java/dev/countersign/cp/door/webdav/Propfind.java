package dev.countersign.cp.door.webdav;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.http.ResponseBody;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.objects.FolderLookup;
import dev.countersign.cp.objects.dav.DeadProperties;
import dev.countersign.cp.objects.dav.Lock;
import dev.countersign.cp.objects.dav.Locks;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.xml.Element;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** PROPFIND. A folder's members are streamed a page at a time, however many it has. */
@Singleton
class Propfind {
  private static final int PAGE = 200;

  /** What a listing does not show, and so only those see who may open the resource. */
  private record Details(Map<Name, List<Lock>> locks, Map<Name, List<Element>> dead) {}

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
    String depth = request.headers().depth("0", "1", "infinity");
    return resolver
        .require(request.caller(), request.name())
        .call(resource -> handle(request, resource, depth));
  }

  private Uni<?> handle(DavRequest request, Resource resource, String depth) {
    if (!resource.isFolder() || depth.equals("0")) {
      return answer(request, Multi.createFrom().item(List.of(resource)));
    }
    if (depth.equals("infinity")) {
      request.end(403, Dav.element("error", Dav.element("propfind-finite-depth")));
      return Uni.createFrom().voidItem();
    }
    return access
        .require(request.caller(), Operation.LIST, resource.name())
        .call(permit -> answer(request, withMembers(permit, resource)));
  }

  private Uni<Void> answer(DavRequest request, Multi<List<Resource>> pages) {
    return request
        .xml("propfind")
        .map(PropertyQuery::parse)
        .chain(query -> send(request, describeAll(request, pages, query)));
  }

  private static Uni<Void> send(DavRequest request, Multi<Element> responses) {
    // The opening tag waits for the first page, so that a failure there still gets a status.
    AtomicReference<String> opening =
        new AtomicReference<>(Xml.DECLARATION + "<D:multistatus xmlns:D=\"DAV:\">");
    Multi<Buffer> body =
        responses
            .map(response -> Buffer.buffer(opening.getAndSet("") + response.toXml()))
            .onCompletion()
            .continueWith(Buffer.buffer("</D:multistatus>"));
    MultiMap headers = MultiMap.caseInsensitiveMultiMap().set("Content-Type", Xml.MEDIA_TYPE);
    return ResponseBody.send(request.context(), 207, headers, ResponseBody.UNSIZED, body);
  }

  /** The folder and its members in pages, of which the first starts with the folder itself. */
  private Multi<List<Resource>> withMembers(Permit permit, Resource folder) {
    AtomicReference<String> marker = new AtomicReference<>("");
    return Multi.createBy()
        .repeating()
        .uni(() -> list(permit, folder.name(), requireNonNull(marker.get())))
        .whilst(entries -> entries.size() == PAGE)
        .map(
            entries -> {
              boolean isFirst = "".equals(marker.get());
              if (!entries.isEmpty()) {
                marker.set(entries.get(entries.size() - 1).name());
              }
              return Stream.concat(
                      isFirst ? Stream.of(folder) : Stream.empty(), members(folder.name(), entries))
                  .toList();
            });
  }

  private Uni<List<Entry>> list(Permit permit, Name folder, String after) {
    return folder.isAccount()
        ? containers.listContainers(
            permit, folder, ListingQuery.ofPrefix("", PAGE).withAfter(after))
        : containers.listObjects(
            permit, folder.containerName(), ListingQuery.ofFolder(folder.object(), after, PAGE));
  }

  private static Stream<Resource> members(Name folder, List<Entry> entries) {
    return entries.stream()
        .map(entry -> Resource.of(folder, entry))
        .filter(member -> !member.name().equals(folder) && DavPaths.canShow(member.name()));
  }

  private Multi<Element> describeAll(
      DavRequest request, Multi<List<Resource>> pages, PropertyQuery query) {
    return pages
        .onItem()
        .transformToMultiAndConcatenate(page -> describePage(request, page, query));
  }

  private Multi<Element> describePage(
      DavRequest request, List<Resource> page, PropertyQuery query) {
    List<Need> needs = page.stream().map(Resource::name).map(FolderLookup::needToOpen).toList();
    return access
        .permitWhereMet(request.caller(), needs)
        .chain(permit -> detailsOf(request, permit, page))
        .onItem()
        .transformToMulti(
            details ->
                Multi.createFrom()
                    .iterable(page)
                    .map(resource -> describe(resource, details, query)));
  }

  private Uni<Details> detailsOf(DavRequest request, Permit permit, List<Resource> page) {
    // An account's listing shows no locks, since they would take a query for each container.
    List<Name> lockable =
        request.name().isAccount() ? List.of() : page.stream().map(Resource::name).toList();
    return Uni.combine()
        .all()
        .unis(
            locks.on(permit, lockable),
            dead.of(permit, page.stream().map(Resource::version).toList()))
        .with(Details::new);
  }

  private Element describe(Resource resource, Details details, PropertyQuery query) {
    Name name = resource.name();
    List<Element> properties =
        new ArrayList<>(
            LiveProperties.of(
                resource, details.locks().getOrDefault(name, List.of()), clock.instant()));
    properties.addAll(details.dead().getOrDefault(name, List.of()));
    return Dav.response(name, query.select(properties));
  }
}
