/**
 * The values that describe an unfinished multipart upload and its parts. {@code Multiparts} in
 * {@code objects} does the work.
 *
 * <p>It uses only the values of {@code name} and {@code store}.
 */
package dev.countersign.cp.objects.multipart;
