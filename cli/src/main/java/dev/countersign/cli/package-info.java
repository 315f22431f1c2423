/**
 * The {@code countersign} command: its process, its table of commands and its usage errors. Each
 * subpackage holds one family of commands, or something that they share. The command reaches the
 * services only through the client library.
 */
package dev.countersign.cli;
