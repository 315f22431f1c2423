package dev.countersign.cli.storage;

import dev.countersign.cli.terminal.Printable;
import dev.countersign.client.AccessKeys;
import java.net.URI;

/** The settings in which a new access key is printed, ready to be pasted. */
enum KeyFormat {
  /** Shell exports, which the AWS tools and most libraries read. */
  ENV,
  /** A profile for {@code ~/.aws/config}. */
  AWS,
  /** A remote for {@code rclone.conf}. */
  RCLONE;

  /** The CP takes any region, but most clients insist on having one. */
  private static final String REGION = "us-east-1";

  String[] lines(AccessKeys.Created key, URI cp, String account, boolean makesBuckets) {
    String settings =
        switch (this) {
          case ENV ->
              """
              export AWS_ACCESS_KEY_ID=%1$s
              export AWS_SECRET_ACCESS_KEY=%2$s
              export AWS_ENDPOINT_URL=%6$s
              export AWS_REGION=%4$s
              unset AWS_SESSION_TOKEN""";
          case AWS ->
              """
              [profile %5$s]
              aws_access_key_id = %1$s
              aws_secret_access_key = %2$s
              endpoint_url = %3$s
              region = %4$s""";
          // Unless told not to, rclone tries to make the bucket before each upload.
          case RCLONE ->
              """
              [%5$s]
              type = s3
              provider = Other
              access_key_id = %1$s
              secret_access_key = %2$s
              endpoint = %3$s
              region = %4$s
              no_check_bucket = %7$s""";
        };
    String section = account.replaceAll("[^A-Za-z0-9_.-]", "-");
    return settings
        .formatted(
            key.id(),
            key.secret(),
            cp,
            REGION,
            section,
            Printable.quoted(cp.toString()),
            !makesBuckets)
        .lines()
        .toArray(String[]::new);
  }
}
