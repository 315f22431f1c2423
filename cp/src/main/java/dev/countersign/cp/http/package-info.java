/**
 * What the CP's routes share below the doors: the declaration of whom a route admits, routes on the
 * raw path, and streamed bodies. It calls no other package of the CP.
 */
package dev.countersign.cp.http;
