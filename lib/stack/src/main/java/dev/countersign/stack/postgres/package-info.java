/**
 * An embedded PostgreSQL, with a database and a role for each service. It calls {@code process} and
 * {@code host}.
 */
package dev.countersign.stack.postgres;
