/**
 * The store on the CP's own disk, with names and metadata in PostgreSQL and bytes in files. Start
 * with {@code LocalStore}.
 *
 * <p>It calls {@code store}, {@code name}, {@code sql}, {@code cache}, {@code sweep} and {@code
 * settings}. Nothing in it is public.
 */
package dev.countersign.cp.store.local;
