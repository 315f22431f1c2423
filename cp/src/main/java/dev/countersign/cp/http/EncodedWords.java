package dev.countersign.cp.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.protocol.PercentCoding;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Header values in the form of RFC 2047, in which S3 carries text outside ASCII. */
public final class EncodedWords {
  private static final Pattern ENCODED_WORD =
      Pattern.compile(
          "(?i)=\\?UTF-8\\?(?:B\\?([A-Z0-9+/]*+)={0,2}|Q\\?([^?]*+))\\?=(?: (?==\\?))?");

  private EncodedWords() {}

  /** Runs of spaces are encoded too, as signers disagree about them. */
  public static String encoded(String value) {
    return value.matches("[ -~]*") && !value.contains("=?") && !value.contains("  ")
        ? value
        : "=?UTF-8?B?" + Base64.getEncoder().encodeToString(value.getBytes(UTF_8)) + "?=";
  }

  public static String decoded(String value) {
    return ENCODED_WORD
        .matcher(value)
        .replaceAll(
            word -> {
              if (word.group(1) != null && word.group(1).length() % 4 == 1) {
                return Matcher.quoteReplacement(word.group());
              }
              byte[] bytes =
                  word.group(1) != null
                      ? Base64.getDecoder().decode(word.group(1))
                      : PercentCoding.decode(
                          word.group(2)
                              .replace("%", "%25")
                              .replace('=', '%')
                              .replace('_', ' ')
                              .getBytes(UTF_8));
              return Matcher.quoteReplacement(
                  new String(bytes, UTF_8).replaceAll("[\\p{Cntrl}&&[^\\t]]", " "));
            });
  }
}
