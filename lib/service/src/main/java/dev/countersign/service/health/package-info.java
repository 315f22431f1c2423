/** The readiness checks that both services share. It calls {@code database} and {@code problem}. */
package dev.countersign.service.health;
