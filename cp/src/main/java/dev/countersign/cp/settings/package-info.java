/**
 * The CP's settings, read once from the environment and checked before Quarkus starts. Of the CP's
 * other packages it calls only {@code name}.
 */
package dev.countersign.cp.settings;
