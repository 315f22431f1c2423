package dev.countersign.acp.authn.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Text;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An admin's pages for users and groups. A name goes in the query, since it may hold anything. */
@Browser
@Path("/console")
public class UserPages {
  private static final String LIST = "/console/users";
  private static final Pattern SEPARATOR = Pattern.compile("[,;]");

  private final Console console;
  private final Users users;
  private final UserSearch search;
  private final SecondFactors factors;

  UserPages(Console console, Users users, UserSearch search, SecondFactors factors) {
    this.console = console;
    this.users = users;
    this.search = search;
    this.factors = factors;
  }

  @GET
  @Path("/users")
  @Admits(Audience.ADMINS)
  public Uni<Response> list(RoutingContext routing) {
    Page page = Page.of(routing.request());
    Query query = Query.of(routing.request());
    return console.answer(
        routing,
        visit ->
            search
                .users(query.get("find").strip(), query.get("group"), page)
                .map(
                    rows ->
                        visit.page(
                            "users",
                            page.toJson(
                                    "users",
                                    rows,
                                    row -> row.name,
                                    row -> AnswerJson.of(row.toAnswer()))
                                .put("find", query.get("find"))
                                .put("group", query.get("group")))));
  }

  @GET
  @Path("/groups")
  @Admits(Audience.ADMINS)
  public Uni<Response> groups(RoutingContext routing) {
    Page page = Page.of(routing.request());
    return console.answer(
        routing,
        visit ->
            search
                .groups(page)
                .map(
                    rows ->
                        visit.page(
                            "groups",
                            page.toJson(
                                "groups",
                                rows,
                                UserSearch.Group::name,
                                group ->
                                    Json.object()
                                        .put("name", group.name())
                                        .put("members", group.members())))));
  }

  @GET
  @Path("/users/edit")
  @Admits(Audience.ADMINS)
  public Uni<Response> show(RoutingContext routing) {
    return console.answer(routing, this::editor);
  }

  @POST
  @Path("/users/edit")
  @Admits(Audience.ADMINS)
  public Uni<Response> change(RoutingContext routing) {
    return console.answer(
        routing, visit -> visit.attempt(() -> act(visit, Caller.of(routing)), () -> editor(visit)));
  }

  private Uni<View> act(Visit visit, Caller caller) {
    boolean isNew = !visit.query().has("name");
    String name = Names.anyUser((isNew ? visit.form() : visit.query()).get("name").strip());
    return switch (visit.form().get("do")) {
      case "delete" ->
          users
              .delete(caller, name)
              .map(done -> visit.redirect(LIST, "notice", "Deleted " + name + "."));
      case "totp" ->
          factors
              .remove(caller, name)
              .map(
                  done ->
                      visit.redirect(LIST, "notice", "One-time codes are off for " + name + "."));
      case "unlink" ->
          users
              .get(name)
              .replaceWith(
                  UserEdit.fromJson(name, JsonInput.of(Json.object().put("linked", false))))
              .chain(edit -> users.put(name, edit, Event.by(caller, "user.update")))
              .map(saved -> visit.redirect(LIST, "notice", "Unlinked " + name + "."));
      default ->
          users
              .find(name)
              .invoke(
                  present -> {
                    if (isNew && present.isPresent()) {
                      throw new Conflict("there is a user of this name already");
                    }
                  })
              .chain(() -> groupsIn(visit))
              .chain(
                  groups ->
                      users.put(
                          name,
                          UserEdit.fromJson(name, JsonInput.of(editIn(visit, groups))),
                          Event.by(caller, "user.update")))
              .map(saved -> visit.redirect(LIST, "notice", "Saved " + name + "."));
    };
  }

  /** Shows the stored user, or after a refusal what was typed. */
  private Uni<View> editor(Visit visit) {
    Uni<ObjectNode> stored =
        !visit.query().has("name")
            ? Uni.createFrom().item(Json.object())
            : users
                .get(Names.anyUser(visit.query().get("name")))
                .map(
                    user -> {
                      ObjectNode model =
                          Json.object()
                              .put("name", user.name)
                              .put("external", !Names.isLocal(user.name))
                              .put("linked", user.isLinked())
                              .put("totp", user.totpSecret != null);
                      if (!visit.form().get("do").equals("save")) {
                        model
                            .putObject("typed")
                            .put("groups", String.join("\n", user.groupNames))
                            .put("attributes", user.attributes.equals("{}") ? "" : user.attributes)
                            .put("owner", user.isOwner)
                            .put("admin", user.isAdmin)
                            .put("disabled", user.disabled);
                      }
                      return model;
                    });
    return stored.map(model -> visit.page("user", model));
  }

  /** A line is split at its commas and semicolons, unless it is the name of a group already. */
  private Uni<List<String>> groupsIn(Visit visit) {
    List<String> lines = visit.lines("groups");
    List<String> lists =
        lines.stream()
            .filter(Text::isStorable)
            .filter(line -> SEPARATOR.matcher(line).find())
            .toList();
    if (lists.isEmpty()) {
      return Uni.createFrom().item(lines);
    }
    return search
        .existingGroups(lists)
        .map(
            whole ->
                lines.stream()
                    .flatMap(
                        line ->
                            whole.contains(line) ? Stream.of(line) : SEPARATOR.splitAsStream(line))
                    .map(String::strip)
                    .filter(group -> !group.isEmpty())
                    .toList());
  }

  private static ObjectNode editIn(Visit visit, List<String> groups) {
    Query form = visit.form();
    ObjectNode edit =
        Json.object()
            .put("disabled", form.has("disabled"))
            .set("roles", Json.strings(Stream.of("owner", "admin").filter(form::has).toList()));
    edit.set("groups", Json.strings(groups));
    try {
      edit.set(
          "attributes",
          form.get("attributes").isBlank() ? Json.object() : Json.parse(form.get("attributes")));
    } catch (InvalidInputException e) {
      throw new InvalidInputException("attributes: " + e.getMessage());
    }
    return form.get("password").isEmpty() ? edit : edit.put("password", form.get("password"));
  }
}
