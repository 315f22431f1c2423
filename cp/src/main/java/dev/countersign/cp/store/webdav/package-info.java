/**
 * A WebDAV share as a backend, so here the CP is the client. Start with {@code DavBackend}.
 *
 * <p>It calls {@code store}, {@code store.remote}, {@code store.sidecar}, {@code name}, {@code
 * settings}, {@code xml} and the lock in {@code sql}.
 */
package dev.countersign.cp.store.webdav;
