/**
 * Accounts, CP users, their sessions, and the count of their traffic. A CP user is an owner or is
 * billed; who a consumer is, the CP never learns. It calls {@code cache} and {@code sweep}.
 */
package dev.countersign.cp.account;
