package dev.countersign.it.doors;

import static org.junit.jupiter.params.provider.EnumSource.Mode.EXCLUDE;

import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Stored checksums, and objects that came in parts, on every other store. */
@FullSuite
@ParameterizedClass
@EnumSource(mode = EXCLUDE, names = "LOCAL")
class S3PartsOnBackendsIT extends S3PartsIT {
  @Parameter Stores.Kind store;

  @Override
  Stores.Kind store() {
    return store;
  }
}
