/**
 * An S3 endpoint as a backend, so here the CP is the client. Start with {@code S3Backend}.
 *
 * <p>It calls {@code store}, {@code store.remote}, {@code store.sidecar}, {@code name}, {@code
 * settings}, {@code http} and {@code xml}.
 */
package dev.countersign.cp.store.s3;
