/**
 * The Swift door, under {@code /v1/}, with {@code /info} and {@code /healthcheck}: it reads
 * requests, asks {@code access} for permits, and writes the answers.
 *
 * <p>It reaches data only through {@code objects}. From {@code store} it takes values only. It
 * calls no other door.
 */
package dev.countersign.cp.door.swift;
