package dev.countersign.acp.authn.local;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.protocol.Encodings;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Query;
import dev.countersign.service.limit.Workers;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Map;

/** Makes or changes many users at once: all of them, or none. */
@Singleton
@Path("/user-imports")
public class ImportRoutes {
  @RegisterForReflection
  record ImportCounts(long added, long changed) implements Answer {}

  private final Workers reader = new Workers("import", 1, 4);
  private final Users users;

  ImportRoutes(Users users) {
    this.users = users;
  }

  @POST
  @Admits(Audience.ADMINS)
  public Uni<Response> importUsers(RoutingContext routing) {
    Query query = Query.of(routing.request());
    return JsonBody.bytes(routing.request(), UserCsv.MAX_BYTES)
        .chain(bytes -> reader.call(() -> UserCsv.read(decode(bytes, query))))
        .chain(edits -> store(Caller.of(routing), edits, query.has("dry_run")))
        .map(counts -> Answers.json(200, counts));
  }

  private Uni<ImportCounts> store(Caller caller, Map<String, UserEdit> edits, boolean dryRun) {
    return users
        .putAll(caller, edits, dryRun)
        .map(added -> new ImportCounts(added, edits.size() - added));
  }

  private static String decode(byte[] bytes, Query query) {
    return query.has("charset")
        ? Encodings.decode(bytes, query.get("charset"))
        : Encodings.decode(bytes);
  }
}
