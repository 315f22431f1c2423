/**
 * Stored policies and their revisions, with the routes and pages that edit and test them. It calls
 * {@code policy.engine} to decide and {@code policy.review} to find mistakes, and also {@code
 * identity}, {@code audit}, {@code settings} and {@code web}. It does not know how a user signed
 * in.
 */
package dev.countersign.acp.policy;
