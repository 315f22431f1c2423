/**
 * {@code countersign migrate}, which copies objects to a CP from another one, with their guards, or
 * from an S3 server. It calls {@code batch}, {@code context}, {@code guard}, {@code s3}, {@code
 * terminal} and the client.
 */
package dev.countersign.cli.migrate;
