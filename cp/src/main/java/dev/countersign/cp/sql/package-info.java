/**
 * Plain SQL on the shared pool, and a lock that holds across replicas. It knows nothing of what the
 * rows mean, and calls no other package of the CP.
 */
package dev.countersign.cp.sql;
