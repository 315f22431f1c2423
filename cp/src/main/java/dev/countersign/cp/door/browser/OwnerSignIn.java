package dev.countersign.cp.door.browser;

import dev.countersign.cp.account.Accounts;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.Sessions;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.web.Flash;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;

/** The start page, where an owner signs in, and signing out. */
@Singleton
class OwnerSignIn {
  private final BrowserCallers browserCallers;
  private final Sessions sessions;

  OwnerSignIn(BrowserCallers browserCallers, Sessions sessions) {
    this.browserCallers = browserCallers;
    this.sessions = sessions;
  }

  View start(WebExchange exchange) {
    return browserCallers
        .ownAccount(exchange)
        .filter(any -> !exchange.query().has("sign-in"))
        .map(account -> View.redirect(Links.to(Name.ofAccount(account))))
        .orElseGet(() -> page(exchange));
  }

  Uni<View> signIn(WebExchange exchange) {
    return exchange.readForm(Round.MAX_FORM_BYTES).chain(() -> tryToSignIn(exchange));
  }

  /** Ends the session and drops the tokens, so that a copy of the cookies is of no use either. */
  Uni<View> signOut(WebExchange exchange) {
    return exchange
        .readForm(Round.MAX_FORM_BYTES)
        .call(
            () ->
                browserCallers
                    .session(exchange)
                    .map(sessions::end)
                    .orElseGet(() -> Uni.createFrom().voidItem()))
        .chain(() -> browserCallers.dropTokens(exchange))
        .invoke(() -> browserCallers.forget(exchange))
        .map(
            done ->
                exchange.redirect(
                    "/",
                    Flash.ofNotice(
                        "You are signed out of this site. A sign-in at your organisation stays until you end it there.")));
  }

  private static View page(WebExchange exchange) {
    return exchange.page(Templates.start(exchange.form().get("user")));
  }

  private Uni<View> tryToSignIn(WebExchange exchange) {
    return exchange.attempt(
        () -> openSession(exchange), failure -> Uni.createFrom().item(page(exchange)));
  }

  private Uni<View> openSession(WebExchange exchange) {
    String[] login = exchange.form().get("user").strip().split(":", 2);
    if (login.length != 2 || !Accounts.isName(login[0]) || !Accounts.isName(login[1])) {
      throw new InvalidInputException("an owner's name has the form account:user");
    }
    return sessions
        .signIn(
            ClientAddress.of(exchange.routing().request()),
            login[0],
            login[1],
            exchange.form().get("key"))
        .map(session -> session.orElseThrow(() -> new Forbidden("the user or the key is wrong")))
        .call(session -> sessions.userOf(Secrets.sha256(session)).invoke(OwnerSignIn::requireOwner))
        .invoke(session -> browserCallers.keepSession(exchange, login[0], session))
        .map(session -> View.redirect(Links.to(Name.ofAccount(login[0]))));
  }

  private static void requireOwner(Optional<CpUser> user) {
    if (user.filter(CpUser::owner).isEmpty()) {
      throw new Forbidden("this user is no owner; open the link that you were sent instead");
    }
  }
}
