package dev.countersign.it.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.client.CountersignException.Kind;
import dev.countersign.client.Location;
import dev.countersign.client.Storage;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How the client meets guards with several rules, and requests under several guards. */
class ClientGuardsIT extends ClientTest {
  private final Storage storage = consumer().build().storage();

  @Test
  void anyGoesOnPastEveryKindOfRefusalAndStopsAtTheFirstSuccess() throws IOException {
    Map<Operation, Set<Integer>> read = Map.of(Operation.READ, Set.of(1));
    String atAnotherAcp = cp.url() + "/policies/unknown";
    VerifyingKey retired = SigningKey.generate(Algorithm.EDDSA).verifyingKey();
    Policy unneeded = admitting();
    account.guard(
        "/c",
        new GuardRule(atAnotherAcp, List.of(acp.key()), read),
        refusing().allows("read", 1),
        new GuardRule(admitting().uri(), List.of(retired), read),
        admitting().allows("read", 2),
        admitting().allows("read", 1),
        unneeded.allows("read", 1));
    assertThat(read(storage, "c/o")).isEqualTo("hello");
    assertThat(messages)
        .filteredOn(message -> message.number() == 3)
        .hasSize(4)
        .noneMatch(message -> message.summary().contains(unneeded.uri()));
    String token =
        consumer().build().cp(cpUrl()).authorize(at("c/o"), Set.of(Operation.READ)).token();
    cp.withTokens(token).get(account.path("/c/o")).then().statusCode(200);
  }

  @Test
  void allGathersAFullListAlsoForAHead() throws IOException {
    List<GuardRule> rules =
        Stream.generate(() -> admitting().allows("read", 1)).limit(Guard.MAX_RULES).toList();
    account.guard("/c", new Guard(Guard.Require.ALL, rules));
    assertThat(read(storage, "c/o")).isEqualTo("hello");
    assertThat(sequence()).containsOnlyOnce("2");
    assertThat(consumer().build().storage().stat(at("c/o")).bytes()).isEqualTo(5);
  }

  @Test
  void allFailsWhenOnePolicyDenies() {
    account.guard(
        "/c",
        new Guard(
            Guard.Require.ALL,
            List.of(admitting().allows("read", 1), refusing().allows("read", 1))));
    assertFails(Kind.DENIED, () -> read(storage, "c/o"))
        .hasMessageContaining(acp.url() + " answered 403");
  }

  @Test
  void movesBetweenAccountsWhoseGuardsEachOfferAChoice() throws IOException {
    Account other = cp.newAccount();
    other.container("in");
    account.guard("/c", refusing().allows("read delete", 1), admitting().allows("read delete", 1));
    other.guard("/in", refusing().allows("write", 1), admitting().allows("write", 1));
    storage.move(at("c/o"), Location.of(cpUrl(), other.name() + "/in/a b"));
    assertThat(other.asOwner().get(other.path("/in/a%20b")).asString()).isEqualTo("hello");
    account.asOwner().get(account.path("/c/o")).then().statusCode(404);
  }

  @Test
  void tellsTheRefusalsApart() throws IOException {
    assertFails(Kind.DENIED, () -> read(storage, "c/o")).hasMessageContaining("only the owner");
    Policy policy = admitting();
    account.guard("/c", policy.allows(Map.of("read", List.of(1), "delete", List.of(2))));
    assertFails(Kind.NOT_SIGNED_IN, () -> read(builder().build().storage(), "c/o"))
        .hasMessageContaining(acp.url());
    assertFails(Kind.DENIED, () -> storage.delete(at("c/o"))).hasMessageContaining("level");
    assertFails(Kind.NOT_FOUND, () -> read(storage, "c/missing"));
    policy.owner().http().delete(policy.path()).then().statusCode(204);
    assertFails(Kind.DENIED, () -> read(consumer().build().storage(), "c/o"));
  }
}
