/**
 * The frame of a service's {@code check} command, and the checks that both services share:
 * certificates, keys, the database and its schema. It runs without Quarkus, and calls {@code
 * database}, {@code settings} and {@code tls}.
 */
package dev.countersign.service.check;
