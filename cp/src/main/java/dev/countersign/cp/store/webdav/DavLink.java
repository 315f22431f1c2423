package dev.countersign.cp.store.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Urls;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import java.util.Base64;
import java.util.Optional;

/** The WebDAV methods (RFC 4918), on decoded paths below one share. */
record DavLink(BackendSettings settings, Outbound link) {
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

  Uni<Reply> makeFolder(String path) {
    return link.send(call("MKCOL", path + "/"));
  }

  Uni<Reply> move(String from, String to, boolean overwrite) {
    return link.send(
            call("MOVE", from)
                .with("Destination", Urls.origin(settings.url()) + target(to))
                .with("Overwrite", overwrite ? "T" : "F"))
        .map(reply -> succeeded(to, reply));
  }

  /** This takes a folder with all that it holds. */
  Uni<Void> delete(String path) {
    return link.send(call("DELETE", path))
        .invoke(
            reply -> {
              if (reply.status() != 404) {
                succeeded(path, reply);
              }
            })
        .replaceWithVoid();
  }

  /** A 207 to a change lists the parts that failed. */
  Reply succeeded(String path, Reply reply) {
    if (reply.status() == 423) {
      throw new Unavailable("the file is locked in the store; try again");
    }
    if (!reply.isSuccess() || reply.status() == 207) {
      throw refusedName(path, reply).orElseGet(() -> RemoteStores.failure(link, reply));
    }
    return reply;
  }

  /** Any other 403 is about the CP's credentials. */
  Optional<Failure> refusedName(String path, Reply reply) {
    return reply.status() == 403 && DavNames.isReservedByApache(path)
        ? Optional.of(RemoteStores.refusedName("have a part that is .DAV or starts with .ht"))
        : Optional.empty();
  }

  String target(String path) {
    return settings.basePath() + PercentCoding.encodePath(path);
  }
}
