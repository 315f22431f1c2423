/**
 * Decides which servers an outgoing TLS connection accepts, and explains a refusal. Every such
 * connection uses it. It calls only the protocol library.
 */
package dev.countersign.service.tls;
