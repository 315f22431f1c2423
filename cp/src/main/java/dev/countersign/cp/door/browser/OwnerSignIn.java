package dev.countersign.cp.door.browser;

import dev.countersign.cp.account.Accounts;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.Sessions;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** The start page, where an owner signs in, and signing out. */
@Singleton
class OwnerSignIn {
  private final BrowserCallers browserCallers;
  private final Sessions sessions;

  OwnerSignIn(BrowserCallers browserCallers, Sessions sessions) {
    this.browserCallers = browserCallers;
    this.sessions = sessions;
  }

  View start(Visit visit) {
    return browserCallers
        .ownAccount(visit)
        .filter(any -> !visit.query().has("sign-in"))
        .map(account -> View.redirect(Links.to(Name.ofAccount(account))))
        .orElseGet(() -> visit.page("start", Json.object()));
  }

  Uni<View> signIn(Visit visit) {
    return visit
        .readForm(Round.MAX_FORM_BYTES)
        .chain(
            () ->
                visit.attempt(
                    () -> check(visit),
                    () -> Uni.createFrom().item(visit.page("start", Json.object()))));
  }

  /** Ends the session and drops the tokens, so that a copy of the cookies is of no use either. */
  Uni<View> signOut(Visit visit) {
    return visit
        .readForm(Round.MAX_FORM_BYTES)
        .call(
            () ->
                browserCallers
                    .session(visit)
                    .map(sessions::end)
                    .orElseGet(() -> Uni.createFrom().voidItem()))
        .chain(() -> browserCallers.dropTokens(visit))
        .invoke(() -> browserCallers.forget(visit))
        .map(
            done ->
                visit.redirect(
                    "/",
                    "notice",
                    "You are signed out of this site. A sign-in at your organisation stays until you end it there."));
  }

  private Uni<View> check(Visit visit) {
    String[] login = visit.form().get("user").strip().split(":", 2);
    if (login.length != 2 || !Accounts.isName(login[0]) || !Accounts.isName(login[1])) {
      throw new InvalidInputException("an owner's name has the form account:user");
    }
    return sessions
        .signIn(
            ClientAddress.of(visit.routing().request()),
            login[0],
            login[1],
            visit.form().get("key"))
        .map(session -> session.orElseThrow(() -> new Forbidden("the user or the key is wrong")))
        .call(
            session ->
                sessions
                    .userOf(Secrets.sha256(session))
                    .invoke(
                        user -> {
                          if (user.filter(CpUser::owner).isEmpty()) {
                            throw new Forbidden(
                                "this user is no owner; open the link that you were sent instead");
                          }
                        }))
        .invoke(session -> browserCallers.keepSession(visit, login[0], session))
        .map(session -> View.redirect(Links.to(Name.ofAccount(login[0]))));
  }
}
