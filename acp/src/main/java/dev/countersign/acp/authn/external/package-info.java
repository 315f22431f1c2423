/**
 * A user as a directory or an issuer describes one, and the link from that user to a row in the
 * ACP's own table. It calls {@code identity} and {@code authn.local}.
 */
package dev.countersign.acp.authn.external;
