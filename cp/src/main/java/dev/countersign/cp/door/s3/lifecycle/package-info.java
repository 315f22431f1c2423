/**
 * S3's requests for lifecycle rules, and their XML. It calls {@code door.s3} and {@code objects}.
 */
package dev.countersign.cp.door.s3.lifecycle;
