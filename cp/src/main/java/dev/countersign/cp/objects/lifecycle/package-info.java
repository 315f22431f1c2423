/**
 * Lifecycle rules: what they say, how they are kept, and when they make an object, a version or an
 * upload due. Nothing here removes anything; the sweep in {@code objects} does. It calls {@code
 * access} and {@code objects.settings}.
 */
package dev.countersign.cp.objects.lifecycle;
