/**
 * What the stack needs from the machine: ports, private files, its own programs and shell text. It
 * calls no other package of the stack.
 */
package dev.countersign.stack.host;
