/**
 * Authentication: it turns credentials into a {@code Caller}. Each source of users has a package
 * below this one, and {@code Authenticator} chooses among them. They call {@code identity}, {@code
 * audit}, {@code settings} and {@code web}, and know nothing of policies or grants.
 */
package dev.countersign.acp.authn;
