package dev.countersign.cp.store;

import jakarta.inject.Qualifier;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Marks the store on the CP's own disk. */
@Qualifier
@Retention(RetentionPolicy.RUNTIME)
public @interface Local {}
