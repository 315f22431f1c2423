package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.LiveHeap;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Server;
import org.junit.jupiter.api.Test;

/** A query that Hibernate plans anew on each call fills its cache, and slows every other query. */
@FullSuite
class QueryPlansIT {
  private static final int ROUNDS = 20;
  private static final String NATIVE_PLAN = "org.hibernate.query.sql.spi.SelectInterpretationsKey";
  private static final String HQL_PLAN = "org.hibernate.query.sqm.internal.SqmInterpretationsKey";

  @Test
  void roundsLeaveNoPlansBehind() {
    try (Cp cp = Cp.create().runFrom(false).start();
        Acp acp = Acp.create().runFrom(false).start()) {
      Account account = cp.newAccount();
      AcpUser user = acp.newUser();
      Policy policy = acp.newPolicy(user.atLevel(1));
      account.guard("/c", policy.allows("read", 1));
      readAbsentObject(account, user, policy, "first");
      long atCp = plansOf(cp);
      long atAcp = plansOf(acp);

      for (int round = 0; round < ROUNDS; round++) {
        readAbsentObject(account, user, policy, "o" + round);
      }

      // Clean-ups run meanwhile, and may plan a query of their own.
      assertThat(plansOf(cp) - atCp).as("new plans at the CP").isLessThan(ROUNDS / 2);
      assertThat(plansOf(acp) - atAcp).as("new plans at the ACP").isLessThan(ROUNDS / 2);
    }
  }

  /** A new name each time, so that no cache spares the look-up of its guards. */
  private static void readAbsentObject(Account account, AcpUser user, Policy policy, String name) {
    String path = account.path("/c/" + name);
    String token = account.cp().token(user, policy, "read", path);
    account.cp().withTokens(token).get(path).then().statusCode(404);
  }

  private static long plansOf(Server<?> server) {
    LiveHeap heap = LiveHeap.of(server);
    assertThat(heap.instancesOf(HQL_PLAN)).as("plans under the expected class").isPositive();
    return heap.instancesOf(HQL_PLAN) + heap.instancesOf(NATIVE_PLAN);
  }
}
