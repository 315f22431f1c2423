/**
 * Tries one backend for the {@code check} command, with no database. It calls the backends and
 * {@code store.names}.
 */
package dev.countersign.cp.store.trial;
