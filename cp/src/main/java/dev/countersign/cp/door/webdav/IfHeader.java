package dev.countersign.cp.door.webdav;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.door.Etags;
import dev.countersign.protocol.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * WebDAV's {@code If} header (RFC 4918 section 10.4): lists of conditions, of which one must hold.
 */
record IfHeader(List<Alternative> alternatives) {
  private static final int MAX_CONDITIONS = 64;
  private static final Pattern WORD =
      Pattern.compile(
          "\\G\\s*+(?:<([^>]++)>|\\[([^]]++)]|(Not\\b)|(\\()|\\))", Pattern.CASE_INSENSITIVE);

  /** A lock token, or else an ETag. */
  record Condition(boolean negated, boolean isToken, String value) {
    boolean holds(Predicate<String> isLockedWith, Optional<String> etag) {
      boolean matches =
          isToken ? isLockedWith.test(value) : etag.equals(Optional.of(Etags.unquoted(value)));
      return matches != negated;
    }
  }

  /**
   * Conditions that must all hold. {@code url} is empty where they are about the request's own
   * resource.
   */
  record Alternative(String url, List<Condition> conditions) {
    boolean namesAnEtag() {
      return !conditions.stream().allMatch(Condition::isToken);
    }

    boolean holds(Predicate<String> isLockedWith, Optional<String> etag) {
      return conditions.stream().allMatch(condition -> condition.holds(isLockedWith, etag));
    }
  }

  static IfHeader parse(String header) {
    List<Alternative> alternatives = new ArrayList<>();
    List<Condition> open = null;
    String url = "";
    boolean negated = false;
    int end = 0;
    int count = 0;
    for (Matcher word = WORD.matcher(header); word.find(); end = word.end()) {
      if (open == null) {
        if (word.group(4) != null) {
          open = new ArrayList<>();
        } else if (word.group(1) != null) {
          url = word.group(1);
        } else {
          throw malformed();
        }
      } else if (word.group(3) != null && !negated) {
        negated = true;
      } else if ((word.group(1) != null || word.group(2) != null) && ++count <= MAX_CONDITIONS) {
        open.add(
            new Condition(
                negated, word.group(1) != null, requireNonNullElse(word.group(1), word.group(2))));
        negated = false;
      } else if (word.group().strip().equals(")") && !negated && !open.isEmpty()) {
        alternatives.add(new Alternative(url, open));
        open = null;
      } else {
        throw malformed();
      }
    }
    if (open != null || !header.substring(end).isBlank() || (alternatives.isEmpty() && end > 0)) {
      throw malformed();
    }
    return new IfHeader(alternatives);
  }

  /** The lock tokens that the client has submitted. */
  Set<String> tokens() {
    return alternatives.stream()
        .flatMap(alternative -> alternative.conditions().stream())
        .filter(Condition::isToken)
        .map(Condition::value)
        .collect(Collectors.toSet());
  }

  private static InvalidInputException malformed() {
    return new InvalidInputException(
        "the If header is malformed, or has more than " + MAX_CONDITIONS + " conditions");
  }
}
