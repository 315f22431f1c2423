package dev.countersign.acp.signin;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.JsonBody;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The last step of a sign-in through the browser. */
@Path("/session-exchanges")
public class ExchangeRoutes {
  private static final int MAX_BYTES = 8192;

  private final CommandCodes codes;

  ExchangeRoutes(CommandCodes codes) {
    this.codes = codes;
  }

  @POST
  @Admits(Audience.ANYONE)
  public Uni<Response> exchange(RoutingContext routing) {
    return JsonBody.read(routing.request(), MAX_BYTES)
        .map(body -> body.only("code", "verifier"))
        .map(
            body ->
                Answers.json(
                    201,
                    codes.redeem(
                        body.required("code").text(MAX_BYTES),
                        body.required("verifier").text(43, 128))));
  }
}
