/**
 * As much of an S3 client as {@code migrate} needs, for any S3 server or a CP's S3 door. It calls
 * {@code terminal}, the client's transport and AWS's signer.
 */
package dev.countersign.cli.s3;
