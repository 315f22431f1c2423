package dev.countersign.protocol;

import java.util.regex.Pattern;

/** The names and bounds that every party to the protocol shares. */
public final class Wire {
  public static final String TOKEN_HEADER = "X-Auth-Token";
  public static final String LEVEL_HEADER = "Countersign-Level";
  public static final String LIFETIME_HEADER = "Countersign-Lifetime";
  public static final String SIGNATURE_HEADER = "Countersign-Signature";

  /** Lists the headers of a Swift request whose values are percent-encoded UTF-8. */
  public static final String ENCODED_HEADER = "Countersign-Encoded";

  /** Marks an object whose MD5 the CP does not know yet, and that therefore has no ETag. */
  public static final String UNHASHED_HEADER = "Countersign-Unhashed";

  /** With the value {@code s3}, lets a Swift PUT store any metadata that an S3 client could. */
  public static final String LIMITS_HEADER = "Countersign-Limits";

  /** A one-time code, beside Basic credentials. */
  public static final String OTP_HEADER = "Countersign-OTP";

  /** The marker of the next page of a list that is not JSON. */
  public static final String NEXT_HEADER = "Countersign-Next";

  /**
   * In a request to a site behind forward auth: the method that the client is about to use. In the
   * answer, its presence says that such a request would get the same refusal.
   */
  public static final String PREFLIGHT_HEADER = "Countersign-Preflight";

  public static final String DESCRIPTOR_PATH = "/.well-known/countersign-cp";
  public static final String JWKS_PATH = "/.well-known/jwks.json";

  public static final int MAX_LEVEL = 255;

  /** The longest lifetime that a grant may state, in seconds. A CP may cut it further. */
  public static final int MAX_LIFETIME = Integer.MAX_VALUE;

  public static final int MAX_TOKENS_PER_REQUEST = 8;
  public static final int MAX_TOKEN_LENGTH = 256;

  private static final Pattern TOKEN = Pattern.compile("[A-Za-z0-9_-]{1," + MAX_TOKEN_LENGTH + "}");

  private Wire() {}

  /** Returns the token if it has the protocol's form. */
  public static String checkToken(String token) {
    if (!TOKEN.matcher(token).matches()) {
      throw new InvalidInputException(
          "a token has from 1 to "
              + MAX_TOKEN_LENGTH
              + " characters out of A-Z, a-z, 0-9, _ and -");
    }
    return token;
  }
}
