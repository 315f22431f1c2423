/**
 * An OpenStack Swift as a store, so here the CP is the client. Start with {@code SwiftStore}.
 *
 * <p>It calls {@code store}, {@code store.remote}, {@code name} and {@code settings}.
 */
package dev.countersign.cp.store.swift;
