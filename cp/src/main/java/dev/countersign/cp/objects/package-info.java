/**
 * What can be done to accounts, containers, folders and objects, whatever the door. A method checks
 * that its {@code Permit} covers the name, or asks {@code access} itself for what it learns late.
 * It applies quotas and limits, and repeats a read that lost a race with a writer.
 *
 * <p>It is the only way from a door to a {@code Store}. It also calls {@code guard}, {@code
 * account}, {@code name}, {@code settings}, {@code sql} and {@code sweep}, and no door.
 */
package dev.countersign.cp.objects;
