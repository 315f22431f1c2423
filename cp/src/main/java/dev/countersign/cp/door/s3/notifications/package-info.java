/** The requests that read and set a bucket's notification rules. */
package dev.countersign.cp.door.s3.notifications;
