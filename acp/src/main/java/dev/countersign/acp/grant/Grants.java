package dev.countersign.acp.grant;

import dev.countersign.acp.audit.Audit;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.policy.ParsedPolicies;
import dev.countersign.acp.policy.PolicyUris;
import dev.countersign.acp.policy.engine.Evaluation;
import dev.countersign.acp.policy.engine.GrantedLevel;
import dev.countersign.acp.policy.engine.PolicyInput;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifiedGrant;
import dev.countersign.protocol.Wire;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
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
  private final InstantSource clock;

  Grants(
      ParsedPolicies policies,
      PolicyUris uris,
      Audit audit,
      AcpSettings settings,
      MeterRegistry registry,
      InstantSource clock) {
    this.granted = registry.counter("countersign.grants");
    this.denied = registry.counter("countersign.denials", "reason", "policy");
    this.policies = policies;
    this.uris = uris;
    this.audit = audit;
    this.key = settings.signingKey();
    this.clock = clock;
  }

  Uni<Grant> toUser(String policyId, Caller caller, GrantRequest request) {
    PolicyInput input =
        new PolicyInput(
            Optional.of(caller.identity()),
            Optional.empty(),
            clock.instant(),
            caller.address(),
            request.cp().thumbprint());
    Event event = Event.by(caller, "grant").forCp(input.cp());
    return policies
        .find(policyId)
        .chain(
            found ->
                found
                    .map(policy -> issue(policy, input, event, request, Wire.MAX_LIFETIME))
                    .orElseGet(() -> deny(event.about("there is no such policy"))));
  }

  /** The grant lasts no longer than the partner's. */
  Uni<Grant> toPartnersUser(
      ParsedPolicies.Current policy,
      VerifiedGrant partnerGrant,
      String address,
      GrantRequest request) {
    M2 m2 = partnerGrant.m2();
    PolicyInput input =
        new PolicyInput(
            Optional.empty(),
            Optional.of(
                new PolicyInput.PartnerGrant(m2.policy(), m2.level(), partnerGrant.signer())),
            clock.instant(),
            address,
            request.cp().thumbprint());
    return issue(
        policy,
        input,
        Event.of("grant", m2.policy(), "partner", address).forCp(input.cp()),
        request,
        m2.lifetime());
  }

  private Uni<Grant> issue(
      ParsedPolicies.Current policy,
      PolicyInput input,
      Event event,
      GrantRequest request,
      int maxLifetime) {
    return policies
        .decide(policy, input)
        .chain(evaluation -> record(policy.on(event), evaluation))
        .map(
            allowed ->
                new M2(
                    request.token(),
                    allowed.level(),
                    Math.min(allowed.lifetime(), maxLifetime),
                    uris.of(policy.id()),
                    request.cp()))
        .chain(this::sign)
        .invoke(() -> granted.increment());
  }

  /** Stores the policy's answer in the audit log, and then fails if it is a denial. */
  private Uni<GrantedLevel> record(Event event, Evaluation evaluation) {
    event.about(evaluation.reason());
    return evaluation
        .granted()
        .map(allowed -> audit.record(event.atLevel(allowed.level())).replaceWith(allowed))
        .orElseGet(() -> deny(event));
  }

  /** Ed25519 is quick enough for an event loop; RSA takes milliseconds. */
  private Uni<Grant> sign(M2 m2) {
    return key.verifyingKey().algorithm() == Algorithm.EDDSA
        ? Uni.createFrom().item(m2.signWith(key))
        : signers.call(() -> m2.signWith(key));
  }

  /** One answer for a deny rule, no match and no policy: a consumer may not tell them apart. */
  private <T> Uni<T> deny(Event event) {
    denied.increment();
    return audit
        .record(event.denied())
        .chain(
            () ->
                Uni.createFrom()
                    .failure(
                        new Forbidden(
                            "access is denied: the policy does not admit you, or does not exist")));
  }
}
