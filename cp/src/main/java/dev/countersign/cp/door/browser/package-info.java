/**
 * The front door for browsers: the pages for files, guards and usage, an owner's sign-in, and the
 * CP's side of a round.
 *
 * <p>Like every door, it asks {@code access} for permits and reaches stored data through {@code
 * objects}. It also calls {@code account} and {@code guard} for an owner's pages, and builds on
 * {@code service.web}. Its templates are declared in {@code Templates}.
 */
package dev.countersign.cp.door.browser;
