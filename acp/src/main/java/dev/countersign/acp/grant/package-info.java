/**
 * Messages 3 and 4: it asks the policy, writes the audit event, and signs the grant, for a program,
 * a browser or a partner's user. It also publishes the ACP's keys. It calls {@code policy}, {@code
 * identity}, {@code audit}, {@code settings} and {@code web}.
 */
package dev.countersign.acp.grant;
