package dev.countersign.it.doors;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import org.junit.jupiter.api.Test;

/** The same race runs on two replicas in {@code CpReplicasIT}. */
class RacingWritersIT {
  @Test
  void sixteenWritersThatRaceWithIfMatchLoseNoUpdate() {
    Account account = Stores.account(Stores.Kind.LOCAL);
    String bucket = Testbed.unique("b");
    account.container(bucket);
    RacingWriters.assertNoUpdateIsLost(bucket, S3Door.ofOwner(account));
  }
}
