/**
 * The ACP's environment variables, read and checked once at the start. It calls only {@code
 * identity}, for the rules on names and passwords.
 */
package dev.countersign.acp.settings;
