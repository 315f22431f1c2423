/**
 * The CP's part of the {@code check} command: the data folder and each backend. It calls {@code
 * settings} and {@code store.trial}.
 */
package dev.countersign.cp.check;
