package dev.countersign.acp.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.RDN;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Gives the spellings of one DN one form, which no other DN has and which a policy can hold. */
public final class DistinguishedNames {
  private static final String SPECIAL = "\"+,;<=>#\\";
  private static final Pattern ESCAPE = Pattern.compile("\\\\(20|.)");

  private DistinguishedNames() {}

  /** Empty unless the text is a DN of at least two parts. */
  public static Optional<String> normal(String text) {
    if (!text.contains("=") || !text.contains(",")) {
      return Optional.empty();
    }
    try {
      RDN[] parts = new DN(withPlainSpaces(text), null, true).getRDNs();
      return parts.length < 2
          ? Optional.empty()
          : Optional.of(
              Stream.of(parts).map(DistinguishedNames::part).collect(Collectors.joining(",")));
    } catch (LDAPException noDn) {
      return Optional.empty();
    }
  }

  /** The SDK drops a value's last space if that is escaped in hex, which would merge two DNs. */
  private static String withPlainSpaces(String dn) {
    return ESCAPE.matcher(dn).replaceAll(escape -> escape.group(1).equals("20") ? "\\\\ " : "$0");
  }

  private static String part(RDN part) {
    String[] types = part.getAttributeNames();
    String[] values = part.getAttributeValues();
    return IntStream.range(0, types.length)
        .mapToObj(i -> types[i].toLowerCase(Locale.ROOT) + "=" + value(values[i]))
        .sorted()
        .collect(Collectors.joining("+"));
  }

  private static String value(String value) {
    return value
        .codePoints()
        .map(DistinguishedNames::lower)
        .mapToObj(DistinguishedNames::escaped)
        .collect(Collectors.joining())
        .replaceAll("^ | $", "\\\\20");
  }

  /** Only simple pairs of letters: a directory may tell the Kelvin sign from a k. */
  private static int lower(int letter) {
    int lower = Character.toLowerCase(letter);
    return Character.toUpperCase(lower) == letter ? lower : letter;
  }

  private static String escaped(int codePoint) {
    String text = Character.toString(codePoint);
    if (SPECIAL.contains(text)) {
      return "\\" + text;
    }
    return Names.isPrintable(text)
        ? text
        : HexFormat.of().withPrefix("\\").formatHex(text.getBytes(UTF_8));
  }
}
