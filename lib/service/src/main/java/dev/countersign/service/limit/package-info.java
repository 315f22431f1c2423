/**
 * Bounds on what requests may use: rates, memory and worker threads. It calls only {@code problem}.
 */
package dev.countersign.service.limit;
