/**
 * The connection pool, units of database work, and batches of statements. It holds no table, and
 * calls {@code limit}, {@code problem}, {@code settings} and {@code tls}.
 */
package dev.countersign.service.database;
