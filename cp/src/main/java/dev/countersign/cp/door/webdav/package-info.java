/**
 * The WebDAV door, under {@code /dav/}: it reads requests, asks {@code access} for permits, and
 * writes the answers.
 *
 * <p>It reaches data only through {@code objects}, and locks and properties through {@code
 * objects.dav}. From {@code store} it takes values only. It calls no other door.
 */
package dev.countersign.cp.door.webdav;
