package dev.countersign.acp.grant;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.policy.ParsedPolicies;
import dev.countersign.acp.policy.PolicyUris;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.SigningKey;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.problem.Problem;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** Turns message 3 into message 4. It keeps nothing: no token is ever stored or logged. */
@Singleton
class Grants {
  private static final int MAX_WAITING = 1024;

  private final ParsedPolicies policies;
  private final PolicyUris uris;
  private final SigningKey key;
  private final Counter granted;
  private final Counter denied;
  private final Workers signers =
      new Workers("signing", Runtime.getRuntime().availableProcessors(), MAX_WAITING);

  Grants(ParsedPolicies policies, PolicyUris uris, AcpSettings settings, MeterRegistry registry) {
    this.granted = registry.counter("countersign.grants");
    this.denied = registry.counter("countersign.denials", "reason", "policy");
    this.policies = policies;
    this.uris = uris;
    this.key = settings.signingKey();
  }

  Uni<Grant> issue(String policyId, Identity user, GrantRequest request) {
    return policies
        .find(policyId)
        .map(policy -> policy.flatMap(it -> it.decide(user)).orElseThrow(this::denied))
        .map(
            it ->
                new M2(request.token(), it.level(), it.lifetime(), uris.of(policyId), request.cp()))
        .chain(this::sign)
        .invoke(() -> granted.increment());
  }

  /** Ed25519 is quick enough for an event loop; RSA takes milliseconds. */
  private Uni<Grant> sign(M2 m2) {
    return key.verifyingKey().algorithm() == Algorithm.EDDSA
        ? Uni.createFrom().item(m2.signWith(key))
        : signers.call(() -> m2.signWith(key));
  }

  /** One answer for a deny rule, no match and no policy: a consumer may not tell them apart. */
  private Problem denied() {
    denied.increment();
    return new Problem(403, "access is denied: the policy does not admit you, or does not exist");
  }
}
