/**
 * Signing in and out in a browser, also on behalf of the command line. It calls {@code authn},
 * {@code identity}, {@code settings} and {@code web}.
 */
package dev.countersign.acp.signin;
