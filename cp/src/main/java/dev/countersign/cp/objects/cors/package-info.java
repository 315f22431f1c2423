/** A container's CORS rules, as the S3 API has them. It calls only {@code objects.settings}. */
package dev.countersign.cp.objects.cors;
