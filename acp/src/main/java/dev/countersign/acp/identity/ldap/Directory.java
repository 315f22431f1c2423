package dev.countersign.acp.identity.ldap;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnectionPool;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchResultEntry;
import com.unboundid.ldap.sdk.SearchScope;
import dev.countersign.acp.identity.external.Upstream;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The users of one LDAP directory. Every method blocks. A name is only ever a filter's value. */
final class Directory {
  private static final int MAX_GROUPS = 1000;
  private static final int ACCOUNT_DISABLED = 2;
  private static final long WINDOWS_EPOCH_SECONDS = -11_644_473_600L;
  private static final List<String> STATE =
      List.of(
          "entryUUID",
          "objectGUID",
          "nsUniqueId",
          "userAccountControl",
          "accountExpires",
          "pwdAccountLockedTime",
          "nsAccountLock");

  /** What directories answer to a wrong password, or for an account that may not sign in. */
  /** Numbers, since a native image may hold none of the SDK's objects. */
  private static final Set<Integer> REFUSALS =
      Set.of(
          ResultCode.INVALID_CREDENTIALS_INT_VALUE,
          ResultCode.INAPPROPRIATE_AUTHENTICATION_INT_VALUE,
          ResultCode.NO_SUCH_OBJECT_INT_VALUE,
          ResultCode.CONSTRAINT_VIOLATION_INT_VALUE);

  private final DirectorySettings settings;
  private final LDAPConnectionPool pool;

  Directory(DirectorySettings settings) {
    this.settings = settings;
    this.pool = DirectoryPool.open(settings);
  }

  Optional<Upstream> signIn(String name, String password) throws LDAPException {
    // With no password, a bind is anonymous, and succeeds (RFC 4513 section 5.1.2).
    if (password.isEmpty()) {
      return Optional.empty();
    }
    Optional<Entry> entry = entryOf(name);
    try {
      // An unknown name gets a bind too, so that it takes about as long.
      pool.bindAndRevertAuthentication(
          entry.map(Entry::getDN).orElse("cn=" + UUID.randomUUID() + "," + settings.userBase()),
          password);
    } catch (LDAPException e) {
      if (REFUSALS.contains(e.getResultCode().intValue())) {
        return Optional.empty();
      }
      throw e;
    }
    return entry.isEmpty() ? Optional.empty() : describe(entry.get());
  }

  /** Empty if the user is gone or disabled. */
  Optional<Upstream> find(String name) throws LDAPException {
    Optional<Entry> entry = entryOf(name);
    return entry.isEmpty() ? Optional.empty() : describe(entry.get());
  }

  private Optional<Entry> entryOf(String name) throws LDAPException {
    String[] wanted =
        Stream.of(STATE, List.of(settings.nameAttribute()), settings.attributes().values())
            .flatMap(Collection::stream)
            .toArray(String[]::new);
    List<SearchResultEntry> found =
        pool.search(
                settings.userBase(),
                SearchScope.SUB,
                Filter.createANDFilter(
                    settings.userFilter(),
                    Filter.createEqualityFilter(settings.nameAttribute(), name)),
                wanted)
            .getSearchEntries();
    return found.size() == 1 && isActive(found.get(0))
        ? Optional.of(found.get(0))
        : Optional.empty();
  }

  /** The name is the directory's own, since it would also find "Alice " under "alice". */
  private Optional<Upstream> describe(Entry entry) throws LDAPException {
    String name = values(entry, settings.nameAttribute()).stream().sorted().findFirst().orElse("");
    String id =
        STATE.subList(0, 3).stream()
            .map(entry::getAttributeValueBytes)
            .filter(Objects::nonNull)
            .findFirst()
            .map(Base64Url::encode)
            .orElse(entry.getDN());
    ObjectNode attributes = Json.object();
    settings
        .attributes()
        .forEach(
            (ours, theirs) -> {
              String attribute = ours.replace("[]", "");
              List<String> values = values(entry, theirs);
              if (!attribute.equals(ours)) {
                attributes.set(attribute, Json.strings(values));
              } else if (!values.isEmpty()) {
                attributes.put(attribute, Collections.min(values));
              }
            });
    return Upstream.of(
        settings.source(), name.toLowerCase(Locale.ROOT), id, groupsOf(entry, name), attributes);
  }

  /** A list that was cut short could let a user slip past a deny rule, so too many is a failure. */
  private Set<String> groupsOf(Entry user, String name) throws LDAPException {
    Map<String, List<String>> namesByDn = new HashMap<>();
    List<Filter> holders = new ArrayList<>(holding(user.getDN()));
    holders.add(Filter.createEqualityFilter("memberUid", name));
    while (!holders.isEmpty()) {
      Filter filter =
          Filter.createANDFilter(settings.groupFilter(), Filter.createORFilter(holders));
      holders = new ArrayList<>();
      for (Entry group :
          pool.search(settings.groupBase(), SearchScope.SUB, filter, "cn").getSearchEntries()) {
        if (namesByDn.putIfAbsent(group.getDN(), values(group, "cn")) == null) {
          holders.addAll(holding(group.getDN()));
        }
      }
      if (namesByDn.size() > MAX_GROUPS) {
        throw new LDAPException(ResultCode.SIZE_LIMIT_EXCEEDED);
      }
    }
    return namesByDn.values().stream()
        .flatMap(List::stream)
        .map(group -> group.toLowerCase(Locale.ROOT))
        .collect(Collectors.toSet());
  }

  private static List<Filter> holding(String dn) {
    return List.of(
        Filter.createEqualityFilter("member", dn), Filter.createEqualityFilter("uniqueMember", dn));
  }

  /** The marks of Active Directory, of OpenLDAP's permanent lock, and of 389 Directory Server. */
  static boolean isActive(Entry entry) {
    long control = requireNonNullElse(entry.getAttributeValueAsLong("userAccountControl"), 0L);
    long expires = requireNonNullElse(entry.getAttributeValueAsLong("accountExpires"), 0L);
    return (control & ACCOUNT_DISABLED) == 0
        && (expires == 0
            || WINDOWS_EPOCH_SECONDS + expires / 10_000_000 > Instant.now().getEpochSecond())
        && !"000001010000Z".equals(entry.getAttributeValue("pwdAccountLockedTime"))
        && !"true".equalsIgnoreCase(entry.getAttributeValue("nsAccountLock"));
  }

  private static List<String> values(Entry entry, String attribute) {
    return List.of(requireNonNullElse(entry.getAttributeValues(attribute), new String[0]));
  }
}
