/**
 * Builds each account's store from the settings, layer by layer, and sends every call to the right
 * one. Its {@code RoutedStore} is the {@code Store} that {@code objects} is given.
 *
 * <p>It calls the other packages under {@code store}, and {@code name}, {@code settings}, {@code
 * sql} and {@code sweep}.
 */
package dev.countersign.cp.store.routed;
