/**
 * Bounded caches in front of tables, and the notifications from PostgreSQL that keep them fresh on
 * every replica. It calls no other package of the CP.
 */
package dev.countersign.cp.cache;
