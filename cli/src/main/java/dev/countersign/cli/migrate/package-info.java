/**
 * {@code countersign migrate}, which copies objects and their guards to another provider. It calls
 * {@code batch}, {@code context}, {@code guard}, {@code terminal} and the client.
 */
package dev.countersign.cli.migrate;
