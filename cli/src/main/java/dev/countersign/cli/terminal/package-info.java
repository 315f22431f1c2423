/**
 * The command's surroundings: its streams, variables, prompts, exit codes and safe printing. It
 * calls no other package of the command.
 */
package dev.countersign.cli.terminal;
