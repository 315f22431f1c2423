package dev.countersign.it.support;

import java.util.Map;

/** A real store for a CP to stand in front of, as {@code KIND:URL} with its credentials. */
public record Backend(String url, String user, String key) {
  public static Backend swift() {
    return new Backend(
        "swift:" + Needs.variable("PEER_SWIFT_AUTH"),
        Needs.variable("PEER_SWIFT_USER"),
        Needs.variable("PEER_SWIFT_KEY"));
  }

  /** Swift's S3 middleware, over the same data as {@link #swift}. */
  public static Backend s3() {
    return s3Peer("PEER_S3");
  }

  public static Backend minio() {
    return s3Peer("PEER_MINIO");
  }

  public static Backend seaweedfs() {
    return s3Peer("PEER_SEAWEEDFS");
  }

  private static Backend s3Peer(String prefix) {
    return new Backend(
        "s3:" + Needs.variable(prefix + "_ENDPOINT"),
        Needs.variable(prefix + "_ACCESS_KEY"),
        Needs.variable(prefix + "_SECRET_KEY"));
  }

  /** The CP's settings that put the account on this store. */
  public Map<String, String> settings(String label, String account) {
    String prefix = "COUNTERSIGN_STORE_" + label;
    return Map.of(
        prefix + "_URL",
        url,
        prefix + "_ACCOUNT",
        account,
        prefix + "_USER",
        user,
        prefix + "_KEY",
        key,
        // A script answers only what its test asks, and so cannot be probed.
        prefix + "_NAMES",
        Stub.serves(url) ? "exact" : "");
  }
}
