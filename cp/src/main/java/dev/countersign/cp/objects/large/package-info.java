/**
 * Swift's large objects: their manifests, and the segments that those name. Each segment passes
 * through {@code access} before anything about it is shown.
 *
 * <p>It calls {@code access}, {@code name} and {@code store}, but not {@code objects}, which calls
 * it.
 */
package dev.countersign.cp.objects.large;
