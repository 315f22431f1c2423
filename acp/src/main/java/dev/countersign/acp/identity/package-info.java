/**
 * Who a caller is: names, groups, roles, and the audience that a route admits. These are plain
 * values and interfaces that the rest of the ACP shares. It calls no other package of the ACP.
 */
package dev.countersign.acp.identity;
