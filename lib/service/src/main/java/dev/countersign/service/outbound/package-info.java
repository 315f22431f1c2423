/**
 * HTTP calls to servers that the operator has configured, with streaming bodies and time-outs. It
 * calls {@code limit}, {@code problem}, {@code settings} and {@code tls}.
 */
package dev.countersign.service.outbound;
