package dev.countersign.cp.store.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.remote.Remote;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Urls;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The WebDAV methods (RFC 4918), on decoded paths below one share. */
final class DavLink {
  private static final String PROPERTIES =
      """
      <?xml version="1.0" encoding="utf-8"?>
      <propfind xmlns="DAV:"><prop><resourcetype/><getcontentlength/><getlastmodified/><getetag/></prop></propfind>""";

  /** A file or a folder, by the last part of its path. */
  record Resource(String name, boolean isFolder, long size, Instant modified, String version) {}

  private final Workers parsers = new Workers("listing", 2, 1024);
  private final BackendSettings settings;
  private final Outbound link;

  DavLink(BackendSettings settings, Outbound link) {
    this.settings = settings;
    this.link = link;
  }

  Call call(String method, String path) {
    Call call = Call.of(method, settings.url(), target(path));
    return settings.user().isEmpty()
        ? call
        : call.with(
            "Authorization",
            "Basic "
                + Base64.getEncoder()
                    .encodeToString((settings.user() + ":" + settings.key()).getBytes(UTF_8)));
  }

  Uni<Optional<Resource>> find(String path) {
    return propfind(path, "0")
        .chain(
            reply ->
                reply.status() / 100 == 3
                    ? propfind(path + "/", "0")
                    : Uni.createFrom().item(reply))
        .map(
            reply ->
                isMissing(reply)
                    ? Optional.empty()
                    : responses(reply).stream().findFirst().map(DavLink::resource));
  }

  /** Whether the path is a file, and still has this version. */
  Uni<Boolean> hasVersion(String path, String version) {
    return find(path)
        .map(
            found ->
                found
                    .filter(file -> !file.isFolder() && file.version().equals(version))
                    .isPresent());
  }

  /** What a folder holds, and empty if there is no such folder. */
  Uni<Optional<List<Resource>>> children(String folder) {
    long depth = depthOf(target(folder));
    return propfind(folder + "/", "1")
        .chain(
            reply ->
                isMissing(reply)
                    ? Uni.createFrom().item(Optional.empty())
                    : parsers.call(
                        () -> {
                          Map<Boolean, List<Resource>> inside =
                              responses(reply).stream()
                                  .collect(
                                      Collectors.partitioningBy(
                                          response -> depthOf(pathIn(response)) > depth,
                                          Collectors.mapping(
                                              DavLink::resource, Collectors.toList())));
                          return Optional.ofNullable(inside.get(true))
                              .filter(
                                  found ->
                                      requireNonNull(inside.get(false)).stream()
                                          .allMatch(Resource::isFolder));
                        }));
  }

  Uni<Reply> makeFolder(String path) {
    return link.send(call("MKCOL", path + "/"));
  }

  Uni<Reply> move(String from, String to, boolean overwrite) {
    return link.send(
        call("MOVE", from)
            .with("Destination", Urls.origin(settings.url()) + target(to))
            .with("Overwrite", overwrite ? "T" : "F"));
  }

  /** This takes a folder with all that it holds. */
  Uni<Void> delete(String path) {
    return link.send(call("DELETE", path))
        .invoke(
            reply -> {
              if (reply.status() != 404) {
                succeeded(reply);
              }
            })
        .replaceWithVoid();
  }

  /** A 207 to a change lists the parts that failed. */
  Reply succeeded(Reply reply) {
    if (!reply.isSuccess() || reply.status() == 207) {
      throw reply.status() == 423
          ? Problem.unavailable("the file is locked in the store; try again")
          : Remote.failure(link, reply);
    }
    return reply;
  }

  private Uni<Reply> propfind(String path, String depth) {
    return link.send(
        call("PROPFIND", path)
            .with("Depth", depth)
            .with("Content-Type", "application/xml")
            .sending(Payload.of(PROPERTIES)));
  }

  /** Below a file, some servers answer 405. */
  private static boolean isMissing(Reply reply) {
    return reply.status() == 404 || reply.status() == 405;
  }

  private List<Element> responses(Reply reply) {
    if (reply.status() != 207) {
      throw link.unexpected(reply);
    }
    try {
      return Element.parse(reply.body().getBytes()).all("response");
    } catch (InvalidInputException e) {
      throw link.unexpected("it sent malformed XML");
    }
  }

  private String target(String path) {
    return settings.basePath() + PercentCoding.encodePath(path);
  }

  private static String pathIn(Element response) {
    return response.text("href").strip().replaceFirst("^https?://[^/]*", "");
  }

  private static long depthOf(String path) {
    return Stream.of(path.split("/")).filter(part -> !part.isEmpty()).count();
  }

  private static Resource resource(Element response) {
    Element found =
        Element.of(
            "",
            "",
            response.all("propstat").stream()
                .filter(part -> part.text("status").contains(" 200"))
                .flatMap(part -> part.all("prop").stream())
                .flatMap(properties -> properties.children().stream())
                .toList());
    String last = pathIn(response).replaceFirst("/\\z", "").replaceFirst("(?s).*/", "");
    String length = found.text("getcontentlength").strip();
    long size = length.matches("[0-9]{1,18}") ? Long.parseLong(length) : 0;
    Instant modified = Remote.date(found.text("getlastmodified"));
    String etag = Remote.version(found.text("getetag").strip());
    return new Resource(
        new String(PercentCoding.decode(last.getBytes(UTF_8)), UTF_8),
        found.first("resourcetype").flatMap(type -> type.first("collection")).isPresent(),
        size,
        modified,
        etag.isEmpty() ? modified.getEpochSecond() + "-" + size : etag);
  }
}
