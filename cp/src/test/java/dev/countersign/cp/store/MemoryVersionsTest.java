package dev.countersign.cp.store;

import java.time.Clock;

class MemoryVersionsTest extends OwnVersionsContract {
  @Override
  Store open() {
    return new MemoryStore(Clock.systemUTC());
  }
}
