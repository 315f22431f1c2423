/**
 * The door for a reverse proxy, which asks whether it may pass a request on to another service. It
 * turns that request into needs and calls {@code access}. It never reads or writes an object.
 */
package dev.countersign.cp.door.forward;
