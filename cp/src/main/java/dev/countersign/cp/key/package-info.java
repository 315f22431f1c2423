/**
 * Access keys: how they are made, kept and found again. What a key may do is decided in {@code
 * access}. It calls {@code access}, {@code account}, {@code cache}, {@code sql} and {@code sweep}.
 */
package dev.countersign.cp.key;
