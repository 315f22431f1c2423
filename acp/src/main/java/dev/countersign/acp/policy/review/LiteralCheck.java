package dev.countersign.acp.policy.review;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.cel.bundle.Cel;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelValidationException;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.runtime.CelEvaluationException;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.settings.Network;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Finds the constants that make a part of a condition fail, or be false, whoever asks. */
final class LiteralCheck {
  private record Range(int min, int max, String hint) {}

  private static final Map<String, Range> TIME_PARTS =
      Map.of(
          "getMonth", new Range(0, 11, ", and January is 0"),
          "getDayOfWeek", new Range(0, 6, ", and Sunday is 0"),
          "getDayOfMonth", new Range(0, 30, ", and getDate() from 1"),
          "getDate", new Range(1, 31, ""),
          "getDayOfYear", new Range(0, 365, ""),
          "getHours", new Range(0, 23, ""),
          "getMinutes", new Range(0, 59, ""));

  /** It has no macros, so a loop stays a call. */
  private final Cel cel = CelFactory.standardCelBuilder().build();

  /** The condition must be known to compile. */
  CelExpr parse(String condition) {
    try {
      return cel.parse(condition).getAst().getExpr();
    } catch (CelValidationException e) {
      throw new IllegalStateException(e);
    }
  }

  Optional<String> faultInCall(CelExpr.CelCall call) {
    String function = call.function();
    if (call.args().isEmpty()) {
      return Optional.empty();
    }
    CelConstant last = call.args().get(call.args().size() - 1).constantOrDefault();
    if (function.matches("_[/%]_") && last.equals(CelConstant.ofValue(0L))) {
      return Optional.of("it divides by zero");
    }
    return last.getKind() == CelConstant.Kind.STRING_VALUE
        ? faultInArgument(function, last.stringValue())
        : Optional.empty();
  }

  /** For a comparison such as {@code now.getDayOfWeek() == 7}. */
  static Optional<String> faultInTimePart(CelExpr.CelCall call, long value) {
    boolean ofNow =
        call.target().filter(it -> it.identOrDefault().name().equals("now")).isPresent();
    return Optional.ofNullable(TIME_PARTS.get(call.function()))
        .filter(range -> ofNow && (value < range.min() || value > range.max()))
        .map(
            range ->
                "%s() is never %d; it runs from %d to %d%s"
                    .formatted(call.function(), value, range.min(), range.max(), range.hint()));
  }

  /** For a comparison of a variable with a string. */
  static Optional<String> faultInValue(String variable, String value) {
    try {
      switch (variable) {
        case "user.method" -> SignInMethod.fromWireName(value);
        case "cp.thumbprint" -> VerifyingKey.checkThumbprint(value);
        case "client.address" -> checkAddress(value);
        default -> {}
      }
      return Optional.empty();
    } catch (InvalidInputException e) {
      return Optional.of(
          "%s cannot be compared with %s: %s"
              .formatted(variable, Spelling.quoted(value), e.getMessage()));
    }
  }

  private static void checkAddress(String value) {
    Network.parse(value);
    // An IPv6 address has several spellings.
    if (!value.matches("((0|[1-9][0-9]*)(\\.|\\z)){4}")) {
      throw new InvalidInputException("write client.address.inNetwork('" + value + "')");
    }
  }

  private Optional<String> faultInArgument(String function, String text) {
    String literal = TextNode.valueOf(text).toString();
    String quoted = Spelling.quoted(text);
    if (function.equals("inNetwork")) {
      return Optional.of(quoted + " holds no client, since IPv4 clients have IPv4 addresses here")
          .filter(
              fault -> text.toLowerCase(Locale.ROOT).matches("::ffff:(.*\\..*|\\w+:\\w+(/.*)?)"));
    }
    if (function.startsWith("get")
        && fails("timestamp('2000-01-01T00:00:00Z').getHours(" + literal + ")")) {
      return Optional.of(quoted + " is no time zone such as 'Europe/Berlin', 'UTC' or '+01:00'");
    }
    if (!function.matches("timestamp|duration|int|uint|double|bool")
        || !fails(function + "(" + literal + ")")) {
      return Optional.empty();
    }
    return Optional.of(
        switch (function) {
          case "timestamp" ->
              quoted
                  + " is no timestamp, which has a date, a time and a zone; "
                  + timestampFor(text);
          case "duration" ->
              quoted + " is no duration, whose units are h, m and s; " + durationFor(text);
          default -> quoted + " is no " + function;
        });
  }

  private String timestampFor(String text) {
    String meant =
        text.strip()
            .replaceFirst("^(\\d{4}-\\d\\d-\\d\\d)$", "$1T00:00")
            .replaceFirst("^(.{10})[ T](\\d\\d:\\d\\d)(?!:)", "$1T$2:00")
            .replaceFirst("^(.{10})[ T](\\d\\d:\\d\\d:\\d\\d)( ?UTC|Z)?$", "$1T$2Z");
    return meant.matches("[0-9TZ:+-]+") && !fails("timestamp('" + meant + "')")
        ? "did you mean timestamp('" + meant + "')?"
        : "write it as in timestamp('2030-12-31T18:00:00Z')";
  }

  private static String durationFor(String text) {
    return text.matches("[0-9]{1,5} ?(d|days?)")
        ? "did you mean duration('%dh')?"
            .formatted(24 * Integer.parseInt(text.replaceAll("\\D", "")))
        : "write it as in duration('1h30m')";
  }

  private boolean fails(String expression) {
    try {
      cel.createProgram(cel.compile(expression).getAst()).eval();
      return false;
    } catch (CelValidationException | CelEvaluationException e) {
      return true;
    }
  }
}
