package dev.countersign.cp.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.account.Accounts;
import dev.countersign.cp.account.Sessions;
import dev.countersign.cp.http.Admits;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Text;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.ClientAddress;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** Swift's version 1 sign-in for CP users. */
@Singleton
@Path("/auth/v1.0")
public class SignInResource {
  private final Sessions sessions;
  private final List<String> origins;

  SignInResource(Sessions sessions, CpSettings settings) {
    this.sessions = sessions;
    this.origins = settings.origins();
  }

  @GET
  @Admits(Audience.ANYONE)
  public Uni<Response> signIn(HttpServerRequest request) {
    String[] login = header(request, "X-Auth-User", "X-Storage-User").split(":", 2);
    String key = header(request, "X-Auth-Key", "X-Storage-Pass");
    if (login.length != 2
        || !Accounts.isName(login[0])
        || !Accounts.isName(login[1])
        || key.isEmpty()) {
      throw Access.unauthorized("send X-Auth-User as account:user, and X-Auth-Key");
    }
    return sessions
        .signIn(ClientAddress.of(request), login[0], login[1], key)
        .map(token -> token.orElseThrow(() -> Access.unauthorized("the user or the key is wrong")))
        .map(token -> signedIn(token, originOf(request) + "/v1/" + login[0]));
  }

  private static Response signedIn(String token, String storageUrl) {
    return Response.ok()
        .header(Wire.TOKEN_HEADER, token)
        .header("X-Storage-Token", token)
        .header("X-Auth-Token-Expires", Sessions.LIFETIME.toSeconds())
        .header("X-Storage-Url", storageUrl)
        .header("Cache-Control", "no-store")
        .build();
  }

  /** The configured origin that the client used. A Host header never makes up a new one. */
  private String originOf(HttpServerRequest request) {
    String suffix = "://" + request.getHeader("Host");
    return origins.stream()
        .filter(origin -> origin.endsWith(suffix))
        .findFirst()
        .orElse(origins.get(0));
  }

  private static String header(HttpServerRequest request, String name, String olderName) {
    String value =
        requireNonNullElse(
            request.getHeader(request.headers().contains(name) ? name : olderName), "");
    return Text.strictUtf8(value.getBytes(ISO_8859_1), name);
  }
}
