/**
 * Sees to it that two names that guards tell apart never reach one object of a backend. A probe
 * learns how the backend compares names, and {@link
 * dev.countersign.cp.store.names.NameCheckedStore} applies that. It calls {@code name}, {@code
 * store}, {@code store.remote} and {@code store.sidecar}.
 */
package dev.countersign.cp.store.names;
