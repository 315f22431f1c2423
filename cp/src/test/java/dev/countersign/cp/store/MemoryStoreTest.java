package dev.countersign.cp.store;

import java.time.Clock;

class MemoryStoreTest extends StoreContract {
  @Override
  Store open() {
    return new MemoryStore(Clock.systemUTC());
  }
}
