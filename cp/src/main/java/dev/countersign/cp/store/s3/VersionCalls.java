package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Reads one version of an object, be it current or old. Asking by id takes a right that the CP's
 * key may lack, and that no current object should need. So there are two ways to ask, and the
 * second is tried if the first fails.
 */
record VersionCalls(S3Link s3) {
  /** Without a slash, because a store may make the id a part of a path. */
  private static final Pattern ID = Pattern.compile("[A-Za-z0-9._+=~-]{1,1024}");

  /** A reply, and the parameters that reached the version. */
  record Reached(Reply reply, Map<String, String> parameters) {
    /** Those for one of the version's subresources. */
    Map<String, String> parametersWith(String subresource) {
      Map<String, String> all = new HashMap<>(parameters);
      all.put(subresource, "");
      return all;
    }
  }

  static boolean isWellFormed(String versionId) {
    return ID.matcher(versionId).matches();
  }

  /** MinIO does not name the null version. */
  static String idIn(Reply reply) {
    String id = reply.header("x-amz-version-id");
    return id.isEmpty() ? Version.NULL_ID : id;
  }

  static Map<String, String> naming(String versionId) {
    return Map.of("versionId", versionId);
  }

  /** The caller must still compare the reply's ETag with the object's. */
  Uni<Reached> send(String method, ObjectInfo object, UnaryOperator<Call> details) {
    Map<String, String> byId = naming(object.versionId());
    Name name = object.name();
    if (!object.versionId().equals(Version.NULL_ID)) {
      return send(method, name, byId, details)
          .chain(
              first ->
                  first.reply().status() == 403
                      ? instead(first, send(method, name, Map.of(), details))
                      : Uni.createFrom().item(first));
    }
    return send(method, name, Map.of(), details)
        .chain(
            first ->
                isOfAnother(object, first.reply())
                    ? instead(first, send(method, name, byId, details))
                        .invoke(VersionCalls::refuseUnlessFound)
                    : Uni.createFrom().item(first));
  }

  private Uni<Reached> send(
      String method, Name name, Map<String, String> parameters, UnaryOperator<Call> details) {
    return s3.send(method, name, parameters, details).map(reply -> new Reached(reply, parameters));
  }

  private static Uni<Reached> instead(Reached first, Uni<Reached> second) {
    first.reply().abandon().run();
    return second;
  }

  private static boolean isOfAnother(ObjectInfo object, Reply reply) {
    if (!reply.isSuccess()) {
      return reply.status() == 404 || reply.status() == 416;
    }
    String handle = RemoteStores.version(reply.header("ETag"));
    return !idIn(reply).equals(Version.NULL_ID)
        || (!handle.isEmpty() && !handle.equals(object.handle()));
  }

  /** A store without versions, or a key without rights to them, refuses in many ways. */
  private static void refuseUnlessFound(Reached reached) {
    if (!reached.reply().isSuccess()) {
      reached.reply().abandon().run();
      throw new ObjectChanged();
    }
  }
}
