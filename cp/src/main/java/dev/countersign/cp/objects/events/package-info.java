/**
 * Turns changes of objects into events, for the containers whose rules ask for them. An event is
 * made from the object alone, and never from its caller. It calls {@code objects.settings}, {@code
 * store} and {@code webhook}, which sends the events.
 */
package dev.countersign.cp.objects.events;
