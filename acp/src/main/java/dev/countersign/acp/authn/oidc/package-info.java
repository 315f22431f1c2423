/**
 * Users from OpenID Connect issuers, by a bearer token or by the browser's code flow. It calls
 * {@code identity}, {@code settings} and {@code authn.external}.
 */
package dev.countersign.acp.authn.oidc;
