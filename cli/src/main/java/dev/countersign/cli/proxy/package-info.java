/**
 * {@code countersign proxy}, a loopback endpoint that gets tokens for clients that cannot. It calls
 * {@code context}, {@code terminal} and the client.
 */
package dev.countersign.cli.proxy;
