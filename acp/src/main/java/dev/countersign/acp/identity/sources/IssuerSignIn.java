package dev.countersign.acp.identity.sources;

import dev.countersign.acp.audit.Audit;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.identity.external.ExternalUsers;
import dev.countersign.acp.identity.oidc.Issuers;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Admits the user whom an issuer vouches for, and records a refusal in the audit log. */
@Singleton
public class IssuerSignIn {
  private final ExternalUsers external;
  private final Audit audit;

  IssuerSignIn(ExternalUsers external, Audit audit) {
    this.external = external;
    this.audit = audit;
  }

  public Uni<Caller> admit(String address, Uni<Issuers.VerifiedUser> check) {
    return check
        .chain(it -> external.admit(it.user(), SignInMethod.OIDC, Optional.of(it.until()), address))
        .map(found -> found.orElseThrow(IssuerSignIn::disabled))
        .onFailure(failure -> failure instanceof Problem problem && problem.status() == 401)
        .call(refusal -> record(address, (Problem) refusal));
  }

  private static Problem disabled() {
    return Unauthorized.because("this user is disabled at the ACP");
  }

  private Uni<Void> record(String address, Problem refusal) {
    Event event = Event.of("sign_in", "", SignInMethod.OIDC.wireName(), address);
    return audit
        .recordOfStranger(event.denied().about(refusal.detail()))
        .onFailure()
        .recoverWithNull();
  }
}
