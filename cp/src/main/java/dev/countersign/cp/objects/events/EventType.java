package dev.countersign.cp.objects.events;

import java.util.stream.Stream;

/** The kinds of event, with S3's names. */
public enum EventType {
  PUT("ObjectCreated", "Put"),
  POST("ObjectCreated", "Post"),
  COPY("ObjectCreated", "Copy"),
  COMPLETE("ObjectCreated", "CompleteMultipartUpload"),
  DELETE("ObjectRemoved", "Delete"),
  DELETE_MARKER("ObjectRemoved", "DeleteMarkerCreated"),
  EXPIRE("LifecycleExpiration", "Delete"),
  EXPIRE_MARKER("LifecycleExpiration", "DeleteMarkerCreated"),
  PUT_TAGS("ObjectTagging", "Put"),
  DELETE_TAGS("ObjectTagging", "Delete");

  private final String family;
  private final String action;

  EventType(String family, String action) {
    this.family = family;
    this.action = action;
  }

  /** Whether a rule may ask for this, such as {@code s3:ObjectCreated:*}. */
  public static boolean isKnown(String pattern) {
    return Stream.of(values()).anyMatch(type -> type.matches(pattern));
  }

  String eventName() {
    return family + ":" + action;
  }

  boolean matches(String pattern) {
    return pattern.equals("s3:" + eventName()) || pattern.equals("s3:" + family + ":*");
  }

  boolean isRemoval() {
    return this == DELETE || this == EXPIRE;
  }

  /** What a removal becomes in a container with versions. */
  EventType withMarker() {
    return switch (this) {
      case DELETE -> DELETE_MARKER;
      case EXPIRE -> EXPIRE_MARKER;
      default -> this;
    };
  }
}
