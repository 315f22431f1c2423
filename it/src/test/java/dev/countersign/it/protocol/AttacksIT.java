package dev.countersign.it.protocol;

import static dev.countersign.it.protocol.Outcomes.challenged;
import static dev.countersign.it.protocol.Outcomes.denied;
import static dev.countersign.it.protocol.Outcomes.refused;
import static dev.countersign.it.protocol.Outcomes.served;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The paper's attacks A, B and C, and the forging tenant that it misses. */
class AttacksIT {
  private final GuardedFile victim = GuardedFile.shared();
  private final Cp cp = victim.cp();
  private final Acp acp = Acp.shared();

  @Test
  void attackAAGrantUnderAnotherPolicyOfTheSameAcpIsDenied() {
    AcpUser attacker = acp.newOwner();
    Policy lenient = attacker.newPolicy(attacker.atLevel(GuardedFile.LEVEL));
    Challenge challenge = victim.challenge();
    refused(attacker.askForGrant(challenge, cp.key()), 403);

    Grant grant = attacker.grant(new Challenge(lenient.uri(), challenge.token()), cp.key());

    denied(victim.read(grant));
    refused(cp.withGrant(grant).put("/tokens/self"), 403);
    challenged(victim.read(challenge.token()), victim.policy());
  }

  @Test
  void attackAAGrantCannotBeSpentThroughTheAttackersOwnGuard() {
    AcpUser attacker = acp.newOwner();
    GuardedFile own =
        GuardedFile.at(cp, attacker, attacker.newPolicy(attacker.atLevel(GuardedFile.LEVEL)));
    String token = victim.challenge().token();
    Grant grant = attacker.grant(new Challenge(own.policy().uri(), token), cp.key());

    assertThat(own.read(grant).statusCode()).isIn(401, 403);

    challenged(victim.read(token), victim.policy());
  }

  @Test
  void attackBAGrantThatWasGivenToARogueCpIsDenied() {
    VerifyingKey rogue = SigningKey.generate(Algorithm.EDDSA).verifyingKey();
    Challenge passedOn = victim.challenge();

    Grant lured = victim.user().grant(passedOn, rogue);

    denied(victim.read(lured));
    challenged(victim.read(passedOn.token()), victim.policy());
    served(victim.read(victim.user().grant(passedOn, cp.key())));
  }

  @Test
  void attackBADescriptorVouchesOnlyForTheCpsOwnOrigins() throws VerificationException {
    String descriptor =
        cp.http()
            .header("Host", "rogue.example")
            .header("X-Forwarded-Host", "rogue.example")
            .get(Wire.DESCRIPTOR_PATH)
            .asString();

    assertThat(Descriptor.verify(descriptor, URI.create(cp.url())).key()).isEqualTo(cp.key());
    assertThatThrownBy(() -> Descriptor.verify(descriptor, URI.create("https://rogue.example")))
        .isInstanceOf(VerificationException.class);
  }

  @Test
  void attackCATokenCountsOnlyForTheCpUserWhoAskedForIt() {
    String attacker = victim.account().newBilledUser().session();
    String framed = victim.account().newBilledUser().session();
    Grant grant = victim.grant(attacker);
    String token = grant.m2().token();

    challenged(victim.read(grant, framed), victim.policy());
    challenged(victim.read(grant), victim.policy());
    refused(victim.describe(token, attacker), 401);

    served(victim.read(grant, attacker));
    served(victim.read(attacker, token));
    challenged(victim.read(token, framed), victim.policy());
    challenged(victim.read(token), victim.policy());
    assertThat(victim.read(token, attacker, framed).statusCode()).isEqualTo(400);
  }

  @Test
  void attackCAnAnonymousTokenCannotBeChargedToACpUser() {
    String framed = victim.account().newBilledUser().session();
    Grant grant = victim.grant();

    challenged(victim.read(grant, framed), victim.policy());
    served(victim.read(grant));
    challenged(victim.read(grant.m2().token(), framed), victim.policy());
  }

  @Test
  void attackCAUserOfTheSameNameInAnotherAccountIsAnotherUser() {
    String one = cp.newUser(victim.account().name(), "twin", false).session();
    String other = cp.newUser(cp.newAccount().name(), "twin", false).session();

    challenged(victim.read(victim.token(one), other), victim.policy());
  }

  @Test
  void aTenantWhoSignsItsOwnGrantsOpensOnlyItsOwnData() {
    SigningKey key = SigningKey.generate(Algorithm.EDDSA);
    GuardedFile tenant = tenantTrusting(key);
    Grant forged = forge(tenant.challenge(), key);

    served(tenant.read(forged));

    challenged(victim.read(forged.m2().token()), victim.policy());
    challenged(victim.read(forged), victim.policy());
    challenged(
        cp.withTokens(forged.m2().token())
            .header("Destination-Account", tenant.account().name())
            .header("Destination", "/docs/loot")
            .request("COPY", victim.file()),
        victim.policy());
  }

  @Test
  void aTenantCannotAuthenticateTheVictimsChallengeThroughItsOwnGuard() {
    SigningKey key = SigningKey.generate(Algorithm.EDDSA);
    GuardedFile tenant = tenantTrusting(key);
    Grant forged = forge(victim.challenge(), key);
    denied(victim.read(forged));
    refused(cp.withGrant(forged).put("/tokens/self"), 403);

    // Whether the tenant's own object accepts this is the tenant's affair.
    assertThat(tenant.read(forged).statusCode()).isIn(200, 401, 403);

    challenged(victim.read(forged.m2().token()), victim.policy());
  }

  @Test
  void aTenantGainsNothingByListingTheRealKeyBesideItsOwn() {
    SigningKey key = SigningKey.generate(Algorithm.EDDSA);
    GuardedFile tenant = tenantTrusting(key, acp.key());
    Grant forged = forge(tenant.challenge(), key);

    served(tenant.read(forged));

    challenged(victim.read(forged.m2().token()), victim.policy());
  }

  /** Another account, whose guard names the victim's policy but the tenant's key. */
  private GuardedFile tenantTrusting(SigningKey own, VerifyingKey... others) {
    GuardedFile tenant = GuardedFile.at(cp, victim.user(), victim.policy());
    List<VerifyingKey> keys = new ArrayList<>(List.of(others));
    keys.add(own.verifyingKey());
    GuardRule honest = victim.policy().allows("read write", GuardedFile.LEVEL);
    tenant.account().guard("/docs", new GuardRule(honest.policy(), keys, honest.allow()));
    return tenant;
  }

  private Grant forge(Challenge challenge, SigningKey key) {
    return new M2(challenge.token(), GuardedFile.LEVEL, 300, challenge.policy(), cp.key())
        .signWith(key);
  }
}
