package dev.countersign.cp.api;

import jakarta.ws.rs.NameBinding;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Marks routes that {@link OperatorCheck} guards. */
@NameBinding
@Retention(RetentionPolicy.RUNTIME)
public @interface OperatorOnly {}
