/**
 * Decides every request. Start with {@link dev.countersign.cp.access.TokenValidator}, which is the
 * paper's algorithm, and {@link dev.countersign.cp.access.Access}, which the front doors call.
 *
 * <p>It calls {@code name}, {@code settings} and the look-ups of {@code account}. It reaches the
 * Token Table and the guards through interfaces of its own, so it holds no SQL.
 */
package dev.countersign.cp.access;
