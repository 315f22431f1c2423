package dev.countersign.service.limit;

import io.quarkus.runtime.annotations.RegisterForReflection;

/** Caffeine finds a class by name for each mix of features; these are the mixes in use. */
@RegisterForReflection(
    classNames = {
      CacheClasses.PACKAGE + "SSMSA", CacheClasses.PACKAGE + "PSAMS",
      CacheClasses.PACKAGE + "SSMSW", CacheClasses.PACKAGE + "PSWMS",
      CacheClasses.PACKAGE + "SSMWA", CacheClasses.PACKAGE + "PSAMW",
      CacheClasses.PACKAGE + "SSMWW", CacheClasses.PACKAGE + "PSWMW"
    })
final class CacheClasses {
  static final String PACKAGE = "com.github.benmanes.caffeine.cache.";

  private CacheClasses() {}
}
