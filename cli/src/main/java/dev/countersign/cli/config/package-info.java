/**
 * What the command keeps in the user's settings folder: sign-ins and pinned keys. It calls {@code
 * terminal} and the client.
 */
package dev.countersign.cli.config;
