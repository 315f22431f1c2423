/**
 * Makes a whole {@code Store} of a {@code Backend} that can do less, such as S3 or WebDAV. What the
 * backend cannot keep goes into rows in PostgreSQL, which the code calls notes.
 *
 * <p>It calls {@code store}, {@code store.remote}, {@code name} and {@code sql}.
 */
package dev.countersign.cp.store.sidecar;
