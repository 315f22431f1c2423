/**
 * The audit log, with its route, its page and its CSV export. It calls {@code identity}, {@code
 * settings} and {@code web}.
 */
package dev.countersign.acp.audit;
