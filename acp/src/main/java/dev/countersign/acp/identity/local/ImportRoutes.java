package dev.countersign.acp.identity.local;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.protocol.Encodings;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Query;
import dev.countersign.service.limit.Workers;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** Makes or changes many users at once: all of them, or none. */
@Singleton
@Path("/user-imports")
public class ImportRoutes {
  private final Workers reader = new Workers("import", 1, 4);
  private final Users users;

  ImportRoutes(Users users) {
    this.users = users;
  }

  @POST
  @Admits(Audience.ADMINS)
  public Uni<Response> importUsers(RoutingContext routing) {
    Query query = Query.of(routing.request());
    return JsonBody.bytes(routing.request(), UserSheet.MAX_BYTES)
        .chain(
            bytes ->
                reader.call(
                    () ->
                        UserSheet.read(
                            query.has("charset")
                                ? Encodings.decode(bytes, query.get("charset"))
                                : Encodings.decode(bytes))))
        .chain(
            edits ->
                users
                    .putAll(Caller.of(routing), edits, query.has("dry_run"))
                    .map(
                        added ->
                            Json.object().put("added", added).put("changed", edits.size() - added)))
        .map(json -> Answers.json(200, json));
  }
}
