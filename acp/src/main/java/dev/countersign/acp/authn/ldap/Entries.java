package dev.countersign.acp.authn.ldap;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import dev.countersign.acp.identity.Names;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Reads entries' values, and matches names. */
final class Entries {
  private Entries() {}

  /** Includes the values under options, such as {@code uid;lang-de}, as a search does. */
  static List<String> values(Entry entry, String attribute) {
    return entry.getAttributes().stream()
        .filter(
            each ->
                each.getName().equalsIgnoreCase(attribute)
                    || each.getBaseName().equalsIgnoreCase(attribute))
        .flatMap(each -> Stream.of(each.getValues()))
        .toList();
  }

  /**
   * Matches the entries whose name the ACP would take for this one. Beyond ASCII, a directory may
   * tell apart what the ACP does not.
   */
  static Filter named(String attribute, String name) {
    if (name.chars().allMatch(c -> c < 128)) {
      return Filter.createEqualityFilter(attribute, name);
    }
    String folded = Names.folded(name);
    String upper = Normalizer.normalize(folded.toUpperCase(Locale.ROOT), Normalizer.Form.NFC);
    return Filter.createORFilter(
        Stream.of(name, folded, upper, Normalizer.normalize(folded, Normalizer.Form.NFD))
            .distinct()
            .filter(spelling -> Names.folded(spelling).equals(folded))
            .map(spelling -> Filter.createEqualityFilter(attribute, spelling))
            .toList());
  }
}
