/**
 * Runs the work on many objects, several at a time, with one progress bar and one summary. It calls
 * {@code terminal} and the client.
 */
package dev.countersign.cli.batch;
