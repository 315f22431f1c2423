/**
 * The parts of a browser's upload by form: the multipart body, and the policy that limits it. The
 * S3 door joins them to a signature and a write. It calls no other package of that door.
 */
package dev.countersign.cp.door.s3.forms;
