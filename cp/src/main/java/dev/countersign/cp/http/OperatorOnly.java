package dev.countersign.cp.http;

import jakarta.ws.rs.NameBinding;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Declares that a REST route, or each one of a class, admits only the operator's secret. */
@NameBinding
@Retention(RetentionPolicy.RUNTIME)
public @interface OperatorOnly {}
