/**
 * What all of the ACP's pages share: the session's cookie, the navigation, the sign-in page, and
 * the page for a failure. It calls {@code identity} and {@code settings}.
 */
package dev.countersign.acp.web;
