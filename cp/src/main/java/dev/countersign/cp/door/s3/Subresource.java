package dev.countersign.cp.door.s3;

import java.util.List;

/**
 * A feature of S3 that a query parameter selects, such as {@code ?cors}. The door finds each
 * singleton that implements this.
 */
public interface Subresource {
  List<S3Operation> operations();
}
