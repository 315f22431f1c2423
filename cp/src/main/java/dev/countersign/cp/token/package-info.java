/**
 * The Token Table in PostgreSQL. Nothing here is public: {@code access} uses it through its
 * interface {@link dev.countersign.cp.access.TokenTable}. It calls {@code cache} and {@code sweep}.
 */
package dev.countersign.cp.token;
