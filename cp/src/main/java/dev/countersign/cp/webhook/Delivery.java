package dev.countersign.cp.webhook;

/** One event for one webhook. The URL may hold a secret, so it is never logged. */
public record Delivery(String id, String url, String body) {
  @Override
  public String toString() {
    return "delivery " + id;
  }
}
