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

  public static Backend s3() {
    return new Backend(
        "s3:" + Needs.variable("PEER_S3_ENDPOINT"),
        Needs.variable("PEER_S3_ACCESS_KEY"),
        Needs.variable("PEER_S3_SECRET_KEY"));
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
        key);
  }
}
