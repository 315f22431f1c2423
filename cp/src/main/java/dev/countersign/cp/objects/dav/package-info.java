/**
 * WebDAV's locks and properties, behind permits as objects are. Their tables are private to this
 * package.
 *
 * <p>It calls {@code objects}, {@code access}, {@code name}, {@code xml}, {@code sql} and {@code
 * sweep}, and no door.
 */
package dev.countersign.cp.objects.dav;
