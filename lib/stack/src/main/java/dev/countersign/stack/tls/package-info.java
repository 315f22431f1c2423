/** A local CA, and the server certificate that it signs. It calls {@code host}. */
package dev.countersign.stack.tls;
