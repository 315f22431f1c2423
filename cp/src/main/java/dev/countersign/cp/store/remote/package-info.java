/**
 * What all stores behind HTTP share: paths, checked downloads, and a lock for each object.
 *
 * <p>It calls {@code store}, {@code name} and {@code sql}, and knows no particular backend.
 */
package dev.countersign.cp.store.remote;
