/**
 * Reads the settings that both services have, and starts a service only if they are good. It calls
 * {@code problem} and {@code tls}.
 */
package dev.countersign.service.settings;
