/**
 * Runs the background chores that other packages register. Of the CP, it calls only {@code
 * settings}.
 */
package dev.countersign.cp.sweep;
