package dev.countersign.acp.grant;

import dev.countersign.acp.policy.ParsedPolicies;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.web.AcpSite;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Urls;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.web.Round;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.context.ApplicationScoped;
import java.net.URI;
import java.util.Optional;

/** Federation in a browser: toward the partner, this ACP runs a round of its own, as a CP does. */
@ApplicationScoped
class PartnerRounds {
  /** A second trip makes up for a token that expired while the person signed in. */
  private static final int MAX_TRIPS = 3;

  private final AcpSite site;
  private final PartnerTokens tokens;
  private final Federation federation;
  private final Grants grants;
  private final String descriptor;

  PartnerRounds(
      AcpSite site,
      PartnerTokens tokens,
      Federation federation,
      Grants grants,
      AcpSettings settings) {
    this.site = site;
    this.tokens = tokens;
    this.federation = federation;
    this.grants = grants;
    this.descriptor = Descriptor.sign(settings.signingKey(), settings.origins());
  }

  /** The choice is made on a page that names the CP, so it is also the consent to that CP. */
  void choose(WebExchange exchange, Round round, BrowserGrantRequest asked, String partner) {
    site.keepPartner(exchange, cpOf(asked), Urls.checkPolicy(partner));
    round.keep(asked.toJson());
  }

  /** The next step, if this person has chosen one of the policy's partners. */
  Optional<Uni<View>> proceed(
      WebExchange exchange, Round round, BrowserGrantRequest asked, ParsedPolicies.Current policy) {
    Optional<Round.Answer> answer = round.takeAnswer();
    Optional<String> partner =
        site.partner(exchange, cpOf(asked)).filter(policy.policy().partners()::containsKey);
    if (partner.isEmpty()) {
      return Optional.empty();
    }
    int trips = round.state().path("trips").asInt();
    if (answer.isPresent()
        && answer.get().grant().isPresent()
        && tokens.isLive(
            answer.get().challenge().token(), policy.id(), partner.get(), asked.request())) {
      String address = ClientAddress.exact(exchange.routing().request());
      return Optional.of(
          federation
              .verified(
                  policy,
                  asked.request(),
                  answer.get().challenge(),
                  answer.get().grant().get(),
                  address)
              .chain(partners -> grants.toPartnersUser(policy, partners, address, asked.request()))
              .invoke(round::end)
              .map(
                  grant ->
                      Round.giveBack(exchange, asked.origin(), asked.state(), Optional.of(grant))));
    }
    if (answer.filter(back -> back.grant().isEmpty()).isPresent()
        || trips >= MAX_TRIPS
        || asked.depth() >= BrowserGrantRequest.MAX_DEPTH) {
      site.forgetPartner(exchange);
      exchange.showError(
          "no grant came from "
              + Urls.origin(URI.create(partner.get()))
              + ", or it is too many partners away");
      return Optional.empty();
    }
    Challenge challenge =
        new Challenge(partner.get(), tokens.issue(policy.id(), partner.get(), asked.request()));
    return Optional.of(
        Uni.createFrom()
            .item(
                round.handOff(
                    asked.toJson().put("trips", trips + 1),
                    challenge,
                    descriptor,
                    asked.depth() + 1)));
  }

  private static String cpOf(BrowserGrantRequest asked) {
    return asked.origin() + " " + asked.cp();
  }
}
