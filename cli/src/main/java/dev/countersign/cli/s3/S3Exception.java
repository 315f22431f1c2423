package dev.countersign.cli.s3;

import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.RemoteFailure;
import dev.countersign.client.Response;
import dev.countersign.protocol.Text;
import java.io.IOException;

/** An S3 server's refusal, or an answer that cannot be read. */
public final class S3Exception extends RemoteFailure {
  private static final long serialVersionUID = 1;
  private static final int MAX_MESSAGE_LENGTH = 500;

  private final int status;
  private final String code;

  private S3Exception(ExitCode exitCode, int status, String code, String message) {
    super(exitCode, message);
    this.status = status;
    this.code = code;
  }

  static S3Exception of(String url, Response answer) {
    String region = answer.headers().firstValue("x-amz-bucket-region").orElse("");
    if (!region.isEmpty() && (answer.status() == 301 || answer.status() == 400)) {
      String advice = "the bucket is in %s; give that as --region, and its endpoint";
      return new S3Exception(
          ExitCode.USAGE, answer.status(), "", advice.formatted(Text.abridged(region)));
    }
    try {
      return of(url, answer.status(), XmlElement.read(answer));
    } catch (IOException noDocument) {
      return of(url, answer.status(), XmlElement.NONE);
    }
  }

  static S3Exception of(String url, int status, XmlElement error) {
    String code = error.text("Code");
    String cause = code.isEmpty() ? "" : ": %s (%s)".formatted(error.text("Message"), code);
    return new S3Exception(
        exitCodeOf(status, code),
        status,
        code,
        "%s answered %d%s"
            .formatted(
                url, status, cause.substring(0, Math.min(cause.length(), MAX_MESSAGE_LENGTH))));
  }

  static S3Exception malformed(String why) {
    return new S3Exception(ExitCode.UNTRUSTED, 0, "", "an S3 answer is malformed: " + why);
  }

  public boolean isNotFound() {
    return status == 404;
  }

  /** The server lacks the feature, or the bucket or the object has no such setting. */
  boolean meansNoSetting() {
    return (isNotFound() && !code.equals("NoSuchBucket")) || status == 405 || status == 501;
  }

  private static ExitCode exitCodeOf(int status, String code) {
    return switch (code) {
      case "InvalidAccessKeyId", "SignatureDoesNotMatch", "ExpiredToken" -> ExitCode.NOT_SIGNED_IN;
      case "BadDigest" -> ExitCode.CORRUPT;
      default ->
          switch (status) {
            case 401, 403 -> ExitCode.DENIED;
            case 404 -> ExitCode.NOT_FOUND;
            case 409, 412 -> ExitCode.CONFLICT;
            case 408, 429, 500, 502, 503, 504, 507 -> ExitCode.UNAVAILABLE;
            default -> ExitCode.USAGE;
          };
    };
  }
}
