/**
 * What every command starts from: the shared options, the default services, whom it acts as, and a
 * client for that user. It calls {@code config}, {@code terminal} and the client.
 */
package dev.countersign.cli.context;
