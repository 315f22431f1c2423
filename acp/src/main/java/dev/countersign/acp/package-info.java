/**
 * The Access Control Provider. It authenticates a person, asks a policy, and signs a grant; it
 * never learns what the grant is for. A request passes through {@code gate}, {@code authn}, {@code
 * policy} and {@code grant}, in that order. This package holds only the entry point, which calls
 * {@code settings} and {@code check}.
 */
package dev.countersign.acp;
