package dev.countersign.acp.authn.oidc;

import dev.countersign.acp.settings.ClaimSettings;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.acp.settings.IssuerSettings.UserInfoUse;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.check.Report;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import io.vertx.core.Vertx;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jose4j.jwk.JsonWebKey;
import org.jose4j.jwk.PublicJsonWebKey;

/** Tries one issuer for {@code check}, with the code that sign-ins use. Every method blocks. */
public final class IssuerProbe {
  private final IssuerSettings settings;
  private final IssuerHttp http;
  private final Discovery discovery;
  private final IssuerKeys keys;
  private final Report report;
  private final String subject;

  public IssuerProbe(IssuerSettings settings, Vertx vertx, InstantSource clock, Report report) {
    this.settings = settings;
    this.http = new IssuerHttp(settings, vertx, clock);
    this.discovery = new Discovery(http, clock);
    this.keys = new IssuerKeys(http, discovery, clock);
    this.report = report;
    this.subject = "issuer " + settings.source();
  }

  /** {@code origin} is the ACP's own. */
  public void run(String origin) {
    if (!settings.usesDiscovery()) {
      tryKeys();
      return;
    }
    Optional<Discovery.Document> document =
        attempt(() -> discovery.get().await().indefinitely(), "ISSUER");
    if (document.isPresent()) {
      report.ok(subject, "its discovery document is at " + settings.issuer());
      tryKeys();
      lookForUserInfo(document.get());
      lookForPitfalls(document.get());
      settings.client().ifPresent(client -> tryClient(client, document.get(), origin));
    }
  }

  private void tryKeys() {

    attempt(() -> keys.including("").await().indefinitely(), keys.setting())
        .ifPresent(found -> countKeys(found, keys.setting()));
  }

  private void countKeys(List<JsonWebKey> found, String setting) {
    long usable = found.stream().filter(IssuerProbe::canVerify).count();
    if (usable == 0) {
      report.fail(subject, "it has no public key for signatures", settings.variable(setting));
    } else {
      report.ok(subject, "it has " + usable + (usable == 1 ? " signing key" : " signing keys"));
    }
  }

  private static boolean canVerify(JsonWebKey key) {
    return key instanceof PublicJsonWebKey
        && (key.getUse() == null || key.getUse().equals("sig"))
        && (key.getAlgorithm() == null || TokenVerifier.ALGORITHMS.contains(key.getAlgorithm()));
  }

  private void lookForUserInfo(Discovery.Document document) {
    if (settings.userInfo() == UserInfoUse.ALWAYS
        || (settings.userInfo() == UserInfoUse.AUTO && document.has(UserInfo.ENDPOINT))) {
      attempt(() -> document.url(UserInfo.ENDPOINT, UserInfo.SETTING), UserInfo.SETTING)
          .ifPresent(url -> report.ok(subject, "its UserInfo is at " + url));
    }
  }

  private void lookForPitfalls(Discovery.Document document) {
    String types = "subject_types_supported";
    if (ClaimSettings.isSub(settings.claims().id())
        && document.lists(types, "pairwise")
        && !document.lists(types, "public")) {
      warn("it gives one person a different sub for each application", "ID_CLAIM");
    }
    if (document.lists("scopes_supported", ClaimSettings.GROUPS)
        && settings.claims().groupsScope().isEmpty()) {
      warn(
          "it has a scope groups, without which it may leave the groups out",
          settings.client().isPresent() ? "SCOPES" : "GROUPS_SCOPE");
    }
  }

  /** No code is at hand, but an issuer refuses a wrong client in other words than a wrong code. */
  private void tryClient(IssuerSettings.Client client, Discovery.Document document, String origin) {
    if (!client.scopeList().contains("openid")) {
      report.fail(subject, "the scopes lack openid", settings.variable("SCOPES"));
    }
    if (attempt(() -> document.url("authorization_endpoint", "CLIENT_ID"), "CLIENT_ID").isEmpty()) {
      return;
    }
    String callback = CodeFlow.callback(origin, settings.source());
    try {
      new TokenEndpoint(http, discovery, client)
          .redeem(CodeFlow.Attempt.fresh(settings.source(), callback), Secrets.random(16))
          .await()
          .indefinitely();
      report.fail(subject, "it accepted a made-up code", settings.variable("ISSUER"));
    } catch (Unauthenticated refusal) {
      report.ok(
          subject,
          "it refused a made-up code, but not the client %s; %s must be registered there"
              .formatted(client.id(), callback));
    } catch (Failure failure) {
      fail(failure, "ISSUER");
    }
  }

  private <T> Optional<T> attempt(Supplier<T> step, String setting) {
    try {
      return Optional.of(step.get());
    } catch (Failure failure) {
      fail(failure, setting);
      return Optional.empty();
    }
  }

  private void fail(Throwable failure, String setting) {
    if (failure instanceof IssuerFault fault) {
      report.fail(subject, fault.detail(), fault.variable());
    } else if (failure instanceof Failure outer && outer.particulars().isPresent()) {
      fail(outer.particulars().get(), setting);
    } else {
      report.fail(subject, failure, settings.variable(setting));
    }
  }

  private void warn(String detail, String setting) {
    report.warn(subject, detail + "; check " + settings.variable(setting));
  }
}
