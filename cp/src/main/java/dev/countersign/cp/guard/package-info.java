/**
 * The guards in PostgreSQL. It implements the look-ups that {@code access} declares, and lets an
 * owner with a permit change guards. It also calls {@code name}, {@code cache} and {@code sql}.
 */
package dev.countersign.cp.guard;
