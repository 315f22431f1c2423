/**
 * The command {@code countersign up}. It puts the other packages together, and none of them calls
 * it.
 */
package dev.countersign.stack.up;
