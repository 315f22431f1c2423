/**
 * {@code countersign check}, which finds a service's settings and has that service's own program
 * try them. It calls {@code context} and {@code terminal}.
 */
package dev.countersign.cli.check;
