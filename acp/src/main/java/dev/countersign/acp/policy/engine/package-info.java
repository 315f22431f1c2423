/**
 * The policy language: {@code Policy} parses a document, and decides on a {@code PolicyInput}. It
 * does no I/O, and the time of day is part of its input. It calls {@code identity}, and {@code
 * policy.review} only to suggest a spelling for a name that it refuses.
 */
package dev.countersign.acp.policy.engine;
