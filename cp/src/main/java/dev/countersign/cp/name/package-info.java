/**
 * The names of accounts, containers and objects, and the rules by which a store compares them.
 * Every other package may use it, and it calls none of them.
 */
package dev.countersign.cp.name;
