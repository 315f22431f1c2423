/**
 * The commands that list, send, fetch, copy, move and delete objects. They call {@code batch},
 * {@code config}, {@code context}, {@code terminal} and the client.
 */
package dev.countersign.cli.storage;
