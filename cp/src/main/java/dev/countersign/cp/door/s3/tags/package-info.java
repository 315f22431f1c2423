/**
 * S3's requests for the tags of objects and buckets. It calls {@code door.s3} and {@code objects}.
 */
package dev.countersign.cp.door.s3.tags;
