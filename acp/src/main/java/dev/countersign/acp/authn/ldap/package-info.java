/**
 * Users and groups from LDAP directories. The calls to a directory block, so {@code Directories}
 * runs them on workers. It calls {@code identity}, {@code settings} and {@code authn.external}.
 */
package dev.countersign.acp.authn.ldap;
