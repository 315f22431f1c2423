/**
 * The Cloud Provider. A request enters by a door in {@code door}, gets a permit from {@code
 * access}, and with it calls {@code objects}, which alone reaches a {@code store}. The paper's
 * algorithm is {@link dev.countersign.cp.access.TokenValidator}. This package holds only the entry
 * point.
 */
package dev.countersign.cp;
