/**
 * The commands that set, list, export and refresh an owner's guards. They call {@code context},
 * {@code document}, {@code storage}, {@code terminal} and the client.
 */
package dev.countersign.cli.guard;
