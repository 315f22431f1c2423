/**
 * The S3 door, under {@code /s3/} and at any path of a signed request: it checks signatures, asks
 * {@code access} for permits, and writes S3's XML. It also issues S3 credentials.
 *
 * <p>It reaches data only through {@code objects}. From {@code store} it takes values only. It
 * calls no other door.
 */
package dev.countersign.cp.door.s3;
