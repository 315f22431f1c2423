/**
 * The commands that sign in and out, and that pin keys. They call {@code config}, {@code context},
 * {@code document}, {@code terminal} and the client.
 */
package dev.countersign.cli.login;
