/**
 * Reads XML with no DTD, no entities and bounded depth, and writes it, on the JDK's StAX.
 *
 * <p>It calls no other package of the CP.
 */
package dev.countersign.cp.xml;
