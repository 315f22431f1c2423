package dev.countersign.it.stores;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.DavServer;
import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** The whole contract on Apache's mod_dav. */
@FullSuite
class ApacheStoreIT extends StoreContract {
  private static DavShare share;
  private static Account onApache;

  @BeforeAll
  static void start() {
    share = new DavShare(DavServer.apache());
    onApache =
        Cp.create().with(share.backend().settings("A", "apache")).start().newAccount("apache");
  }

  @AfterAll
  static void stop() {
    onApache.cp().close();
    share.stop();
  }

  @Override
  Account account() {
    return onApache;
  }

  @Override
  Stores.Kind kind() {
    return Stores.Kind.WEBDAV;
  }

  @Override
  boolean takesAnyName() {
    return false;
  }
}
