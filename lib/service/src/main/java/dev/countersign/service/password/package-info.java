/**
 * Hashes and checks passwords off the event loop, and throttles guessing. It calls {@code limit},
 * {@code problem} and {@code time}.
 */
package dev.countersign.service.password;
