/**
 * S3's subresources for versioning and object lock. The headers and the {@code versionId} of
 * ordinary requests belong to the package above.
 */
package dev.countersign.cp.door.s3.versions;
