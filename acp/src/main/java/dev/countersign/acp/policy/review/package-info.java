/**
 * Finds likely mistakes in a valid policy, such as a misspelt name in a deny rule. It never changes
 * what a policy decides. It calls {@code identity} and {@code settings}.
 */
package dev.countersign.acp.policy.review;
