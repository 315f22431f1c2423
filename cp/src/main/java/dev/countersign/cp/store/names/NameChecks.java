package dev.countersign.cp.store.names;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Quirk;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.remote.RemoteStores;
import java.util.Optional;
import java.util.regex.Pattern;

/** Refuses the names, prefixes and markers that a store would take for others. */
final class NameChecks {
  private static final String SEPARATOR = "(/|\\\\|%2f|%5c)";
  private static final Pattern DOT_PART =
      Pattern.compile(SEPARATOR + "\\s*(\\.|%2e){1,2}\\s*" + SEPARATOR, Pattern.CASE_INSENSITIVE);
  private static final Pattern HIDDEN_SEPARATOR =
      Pattern.compile("\\\\|%2f|%5c", Pattern.CASE_INSENSITIVE);

  /** The WebDAV backend's own files start with this. */
  private static final String OWN_FILES = "/.countersign-";

  private NameChecks() {}

  /** What is only suspected needs no refusal here, since the name must then be listed exactly. */
  static void forReading(NameRules rules, Name name) {
    refuse(rules.altering(name.inAccount()));
    refuseReserved(rules, name);
  }

  static void forWriting(NameRules rules, Name name) {
    refuse(rules.perhapsAltering(name.inAccount()));
    refuseReserved(rules, name);
  }

  static void forListing(NameRules rules, Name container, ListingQuery query) {
    String top = container.inAccount() + "/";
    for (String start : new String[] {query.prefix(), query.after()}) {
      // These end anywhere in a name, so what only the end of a name must not have is allowed.
      refuse(rules.altering(top + start + "x"));
      if (DOT_PART.matcher(top + start).find()) {
        throw RemoteStores.refusedName("have . or .. between slashes");
      }
    }
    String lastPart = query.prefix().substring(query.prefix().lastIndexOf('/') + 1);
    if (HIDDEN_SEPARATOR.matcher(lastPart).find()) {
      refuse(rules.perhapsAltering(top + lastPart + "x"));
    }
  }

  /** The CP's own names are kept from users by their exact spelling. */
  private static void refuseReserved(NameRules rules, Name name) {
    String path = name.inAccount();
    String key = rules.looseKey(path);
    if ((key.startsWith("/" + Name.RESERVED_PREFIX) && !name.isReserved())
        || (key.contains(OWN_FILES) && !path.contains(OWN_FILES))) {
      throw RemoteStores.refusedName("be another spelling of a name that the CP keeps for itself");
    }
  }

  private static void refuse(Optional<Quirk> quirk) {
    if (quirk.isPresent()) {
      throw RemoteStores.refusedName(quirk.get().rule());
    }
  }
}
