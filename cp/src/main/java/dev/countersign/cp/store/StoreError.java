package dev.countersign.cp.store;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.service.problem.Problem;
import java.util.Locale;

/** The one table from what can go wrong with stored data to a status and a stable code. */
public enum StoreError {
  NO_CONTAINER(404, "there is no such container"),
  NO_OBJECT(404, "there is no such object"),
  NO_UPLOAD(404, "there is no such upload; it may have been completed, aborted or abandoned"),
  NOT_EMPTY(409, "the container still holds objects"),
  BAD_SEGMENT(409, "a segment of this large object is missing or has changed"),
  EXISTS(412, "an object of this name exists, and If-None-Match forbids that"),
  OVER_QUOTA(413, "the upload exceeds the quota"),
  CHECKSUM(422, "the content does not match the ETag that came with it"),
  DAMAGED(500, "the object's stored bytes are missing or damaged"),
  OUT_OF_REACH(502, "the store refuses this to the CP's key, or keeps it at another endpoint"),
  DISK_FAILED(503, "the store's disk is not available"),
  NO_STORE(503, "the operator has given this account no store"),
  CHANGED(503, "the object keeps changing; try again"),
  FULL(507, "the store's disk is full");

  private static final String MEMBER = "code";

  private final int status;
  private final String detail;

  StoreError(int status, String detail) {
    this.status = status;
    this.detail = detail;
  }

  public Problem problem() {
    return new Problem(status, detail).withMember(MEMBER, TextNode.valueOf(code()));
  }

  public boolean is(Throwable failure) {
    return failure instanceof Problem problem
        && code().equals(problem.toJson().path(MEMBER).textValue());
  }

  private String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
