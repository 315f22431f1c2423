package dev.countersign.acp.authn.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.PasswordRule;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** A local user's own password, one-time codes and API keys. */
@Browser
@Path("/console/me/credentials")
public class CredentialPages {
  private static final String HERE = "/console/me/credentials";

  private final Console console;
  private final Users users;
  private final LocalSignIn signIn;
  private final ApiKeys keys;
  private final SecondFactors factors;

  CredentialPages(
      Console console, Users users, LocalSignIn signIn, ApiKeys keys, SecondFactors factors) {
    this.console = console;
    this.users = users;
    this.signIn = signIn;
    this.keys = keys;
    this.factors = factors;
  }

  @GET
  @Admits(Audience.USERS)
  public Uni<Response> show(RoutingContext routing) {
    return console.answer(routing, visit -> page(visit, Json.object()));
  }

  @POST
  @Admits(Audience.USERS)
  public Uni<Response> change(RoutingContext routing) {
    return console.answer(
        routing,
        visit ->
            visit.attempt(() -> act(visit, Caller.of(routing)), () -> page(visit, Json.object())));
  }

  private Uni<View> act(Visit visit, Caller caller) {
    Query form = visit.form();
    String user = Names.user(caller.identity().name());
    return switch (form.get("do")) {
      case "password" -> {
        String password = PasswordRule.check(form.get("password"));
        yield proved(caller, form)
            .chain(() -> users.changePassword(caller, password))
            .map(done -> done(visit, "Your password is changed. Sign in with it."));
      }
      case "offer" ->
          factors.offer(user).chain(() -> page(visit, Json.object().put("enrolling", true)));
      case "confirm" ->
          factors
              .confirm(caller, user, form.get("code").replace(" ", ""))
              .map(
                  done -> done(visit, "One-time codes are on. Sign in with your app's next code."));
      case "remove" ->
          proved(caller, form)
              .chain(() -> factors.remove(caller, user))
              .map(done -> done(visit, "One-time codes are off."));
      case "key" ->
          keys.create(caller, user, JsonInput.of(keyIn(form)))
              .chain(key -> page(visit, Json.object().put("newKey", key.key())));
      case "revoke" ->
          keys.revoke(caller, user, form.get("id")).map(done -> done(visit, "The key is revoked."));
      default -> throw new InvalidInputException("the form names no action");
    };
  }

  private Uni<View> page(Visit visit, ObjectNode model) {
    String name = Caller.of(visit.routing()).identity().name();
    if (!Names.isLocal(name)) {
      return Uni.createFrom()
          .item(visit.page("credentials", model.put("source", Names.sourceOf(name))));
    }
    return users
        .get(name)
        .invoke(
            user -> {
              String offered = user.totpOffered;
              if (offered != null
                  && (model.has("enrolling") || visit.form().get("do").equals("confirm"))) {
                model.put("secret", offered).set("qr", QrCode.of(factors.uriOf(name, offered)));
              }
              model.put("totp", user.totpSecret != null);
            })
        .chain(() -> keys.list(name))
        .map(
            rows ->
                visit.page(
                    "credentials",
                    model.set(
                        "apiKeys",
                        AnswerJson.arrayOf(rows.stream().map(ApiKeyRow::toAnswer).toList()))));
  }

  private Uni<?> proved(Caller caller, Query form) {
    return signIn
        .withPassword(caller.address(), caller.identity().name(), form.get("current"))
        .map(proof -> proof.orElseThrow(() -> new Forbidden("the current password is wrong")));
  }

  private static ObjectNode keyIn(Query form) {
    ObjectNode key = Json.object().put("name", form.get("name").strip());
    String days = form.get("days").strip();
    return days.isEmpty()
        ? key
        : days.matches("[0-9]{1,9}")
            ? key.put("days", Integer.parseInt(days))
            : key.put("days", days);
  }

  private static View done(Visit visit, String notice) {
    return visit.redirect(HERE, "notice", notice);
  }
}
