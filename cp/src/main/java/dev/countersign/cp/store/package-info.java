/**
 * The {@code Store} interface, with the values that it takes and gives and the failures that it
 * throws. The subpackages implement it, and only {@code objects} may call it.
 *
 * <p>It calls {@code name} and {@code sql}, and none of its subpackages.
 */
package dev.countersign.cp.store;
