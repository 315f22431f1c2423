/**
 * The parts of S3 that have one value here: the private ACL, and the settings that no bucket has.
 * Tools read them before they do their work, so they are answered as S3 would, and cannot be set.
 */
package dev.countersign.cp.door.s3.fixed;
