/**
 * How a packaged CP or ACP is found, configured, launched and reached. The local stack and the
 * black-box tests both use it. It calls {@code process}, {@code postgres}, {@code tls}, {@code
 * host} and the client library.
 */
package dev.countersign.stack.service;
