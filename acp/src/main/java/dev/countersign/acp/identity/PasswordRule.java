package dev.countersign.acp.identity;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;

/** What a new password must be. Length is the only rule, as NIST SP 800-63B advises. */
public final class PasswordRule {
  public static final int MAX_LENGTH = 1024;
  private static final int MIN_LENGTH = 8;

  private PasswordRule() {}

  public static String check(String password) {
    int length = password.codePointCount(0, password.length());
    if (length < MIN_LENGTH || length > MAX_LENGTH || !Text.isStorable(password)) {
      throw new InvalidInputException(
          "a password has from %d to %d Unicode characters, and no NUL"
              .formatted(MIN_LENGTH, MAX_LENGTH));
    }
    if (password.matches("csk_[\\w-]{43}")) {
      throw new InvalidInputException("a password must not have the form of an API key");
    }
    return password;
  }
}
