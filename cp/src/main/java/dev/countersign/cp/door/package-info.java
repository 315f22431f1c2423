/**
 * What the front doors share: identifying the caller, conditions, ranges, metadata headers, and the
 * framing of uploads and downloads. Each door is a subpackage.
 *
 * <p>It calls {@code access}, {@code account}, {@code objects} and {@code http}, and none of the
 * doors. From {@code store} it takes values only. A door holds no SQL and repeats no failed read.
 */
package dev.countersign.cp.door;
