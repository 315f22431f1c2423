/**
 * The commands that manage accounts, users, keys, policies and the audit log. They call {@code
 * context}, {@code document}, {@code login}, {@code terminal} and the client.
 */
package dev.countersign.cli.admin;
