package dev.countersign.acp.grant;

import dev.countersign.acp.policy.ParsedPolicies;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Urls;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.context.ApplicationScoped;
import java.net.URI;
import java.util.Optional;

/** Federation in a browser: toward the partner, this ACP runs a round of its own, as a CP does. */
@ApplicationScoped
class PartnerRounds {
  /** A second trip makes up for a token that expired while the person signed in. */
  private static final int MAX_TRIPS = 3;

  private final Console console;
  private final PartnerTokens tokens;
  private final Federation federation;
  private final Grants grants;
  private final String descriptor;

  PartnerRounds(
      Console console,
      PartnerTokens tokens,
      Federation federation,
      Grants grants,
      AcpSettings settings) {
    this.console = console;
    this.tokens = tokens;
    this.federation = federation;
    this.grants = grants;
    this.descriptor = Descriptor.sign(settings.signingKey(), settings.origins());
  }

  /** The choice is made on a page that names the CP, so it is also the consent to that CP. */
  void choose(Visit visit, Round round, BrowserGrantRequest asking, String partner) {
    console.keepPartner(visit, cpOf(asking), Urls.checkPolicy(partner));
    round.keep(asking.toJson());
  }

  /** The next step, if this person has chosen one of the policy's partners. */
  Optional<Uni<View>> proceed(
      Visit visit, Round round, BrowserGrantRequest asking, ParsedPolicies.Current policy) {
    Optional<Round.Answer> answer = round.takeAnswer();
    Optional<String> partner =
        console.partner(visit, cpOf(asking)).filter(policy.policy().partners()::containsKey);
    if (partner.isEmpty()) {
      return Optional.empty();
    }
    int trips = round.state().path("trips").asInt();
    if (answer.isPresent()
        && answer.get().grant().isPresent()
        && tokens.isLive(
            answer.get().challenge().token(), policy.id(), partner.get(), asking.request())) {
      String address = ClientAddress.exact(visit.routing().request());
      return Optional.of(
          federation
              .verified(
                  policy,
                  asking.request(),
                  answer.get().challenge(),
                  answer.get().grant().get(),
                  address)
              .chain(partners -> grants.toPartnersUser(policy, partners, address, asking.request()))
              .invoke(round::end)
              .map(
                  grant ->
                      Round.giveBack(visit, asking.origin(), asking.state(), Optional.of(grant))));
    }
    if (answer.filter(back -> back.grant().isEmpty()).isPresent()
        || trips >= MAX_TRIPS
        || asking.depth() >= BrowserGrantRequest.MAX_DEPTH) {
      console.forgetPartner(visit);
      visit
          .shared()
          .put(
              "error",
              "no grant came from "
                  + Urls.origin(URI.create(partner.get()))
                  + ", or it is too many partners away");
      return Optional.empty();
    }
    Challenge challenge =
        new Challenge(partner.get(), tokens.issue(policy.id(), partner.get(), asking.request()));
    return Optional.of(
        Uni.createFrom()
            .item(
                round.handOff(
                    asking.toJson().put("trips", trips + 1),
                    challenge,
                    descriptor,
                    asking.depth() + 1)));
  }

  private static String cpOf(BrowserGrantRequest asking) {
    return asking.origin() + " " + asking.cp();
  }
}
