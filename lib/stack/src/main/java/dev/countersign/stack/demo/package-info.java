/**
 * The sample data and the narrated round of {@code up --demo}. It reaches the services only through
 * the client library, and calls {@code service} and {@code host}.
 */
package dev.countersign.stack.demo;
