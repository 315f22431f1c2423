package dev.countersign.acp.grant;

import dev.countersign.acp.audit.Audit;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.policy.GrantedLevel;
import dev.countersign.acp.policy.ParsedPolicies;
import dev.countersign.acp.policy.PolicyInput;
import dev.countersign.acp.policy.PolicyUris;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifiedGrant;
import dev.countersign.protocol.Wire;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.problem.Problem;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Optional;

/** Turns message 3 into message 4, once its record is stored. No token is ever stored or logged. */
@Singleton
class Grants {
  private static final int MAX_WAITING = 1024;

  private final ParsedPolicies policies;
  private final PolicyUris uris;
  private final Audit audit;
  private final SigningKey key;
  private final Counter granted;
  private final Counter denied;
  private final Workers signers =
      new Workers("signing", Runtime.getRuntime().availableProcessors(), MAX_WAITING);

  Grants(
      ParsedPolicies policies,
      PolicyUris uris,
      Audit audit,
      AcpSettings settings,
      MeterRegistry registry) {
    this.granted = registry.counter("countersign.grants");
    this.denied = registry.counter("countersign.denials", "reason", "policy");
    this.policies = policies;
    this.uris = uris;
    this.audit = audit;
    this.key = settings.signingKey();
  }

  Uni<Grant> toUser(String policyId, Caller caller, GrantRequest request) {
    PolicyInput question =
        new PolicyInput(
            Optional.of(caller.identity()),
            Optional.empty(),
            Instant.now(),
            caller.address(),
            request.cp().thumbprint());
    Event event = Event.by(caller, "grant").forCp(question.cp());
    return policies
        .find(policyId)
        .chain(
            found ->
                found
                    .map(policy -> issue(policy, question, event, request, Wire.MAX_LIFETIME))
                    .orElseGet(() -> deny(event.about("there is no such policy"))));
  }

  /** The grant lasts no longer than the partner's. */
  Uni<Grant> toPartnersUser(
      ParsedPolicies.Current policy, VerifiedGrant partners, String address, GrantRequest request) {
    M2 m2 = partners.m2();
    PolicyInput question =
        new PolicyInput(
            Optional.empty(),
            Optional.of(new PolicyInput.PartnerGrant(m2.policy(), m2.level(), partners.signer())),
            Instant.now(),
            address,
            request.cp().thumbprint());
    return issue(
        policy,
        question,
        Event.of("grant", m2.policy(), "partner", address).forCp(question.cp()),
        request,
        m2.lifetime());
  }

  private Uni<Grant> issue(
      ParsedPolicies.Current policy,
      PolicyInput question,
      Event event,
      GrantRequest request,
      int maxLifetime) {
    return policies
        .decide(policy, question)
        .chain(
            ruling -> {
              Event record = policy.on(event).about(ruling.reason());
              if (ruling.decision().isEmpty()) {
                return deny(record);
              }
              GrantedLevel decision = ruling.decision().get();
              return audit
                  .record(record.atLevel(decision.level()))
                  .chain(
                      () ->
                          sign(
                              new M2(
                                  request.token(),
                                  decision.level(),
                                  Math.min(decision.lifetime(), maxLifetime),
                                  uris.of(policy.id()),
                                  request.cp())))
                  .invoke(() -> granted.increment());
            });
  }

  /** Ed25519 is quick enough for an event loop; RSA takes milliseconds. */
  private Uni<Grant> sign(M2 m2) {
    return key.verifyingKey().algorithm() == Algorithm.EDDSA
        ? Uni.createFrom().item(m2.signWith(key))
        : signers.call(() -> m2.signWith(key));
  }

  /** One answer for a deny rule, no match and no policy: a consumer may not tell them apart. */
  private Uni<Grant> deny(Event event) {
    denied.increment();
    return audit
        .record(event.denied())
        .chain(
            () ->
                Uni.createFrom()
                    .failure(
                        new Problem(
                            403,
                            "access is denied: the policy does not admit you, or does not exist")));
  }
}
