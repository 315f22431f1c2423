package dev.countersign.it.doors;

import static org.junit.jupiter.params.provider.EnumSource.Mode.EXCLUDE;

import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Conditional changes and tags, on every other store. */
@FullSuite
@ParameterizedClass
@EnumSource(mode = EXCLUDE, names = "LOCAL")
class ConditionsAndTagsOnBackendsIT extends ConditionsAndTagsIT {
  @Parameter Stores.Kind store;

  @Override
  Stores.Kind store() {
    return store;
  }
}
