/** The requests that read and set a bucket's CORS rules. The door itself applies them. */
package dev.countersign.cp.door.s3.cors;
