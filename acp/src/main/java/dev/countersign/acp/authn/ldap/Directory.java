package dev.countersign.acp.authn.ldap;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnectionPool;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import dev.countersign.acp.authn.external.ExternalUser;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Json;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * The users of one LDAP directory. Every method blocks, and may throw {@link ClosedAccount} or
 * {@link UnclearIdentity}. A name is only ever a filter's value.
 */
final class Directory {
  private static final int MAX_NAMESAKES_TRIED = 3;
  private static final List<String> IDS = List.of("entryUUID", "objectGUID", "nsUniqueId");

  /**
   * What directories answer to a wrong password, or for an account that may not sign in. Numbers,
   * since a native image may hold none of the SDK's objects.
   */
  private static final Set<Integer> REFUSALS =
      Set.of(
          ResultCode.INVALID_CREDENTIALS_INT_VALUE,
          ResultCode.INAPPROPRIATE_AUTHENTICATION_INT_VALUE,
          ResultCode.NO_SUCH_OBJECT_INT_VALUE,
          ResultCode.CONSTRAINT_VIOLATION_INT_VALUE);

  private final DirectorySettings settings;
  private final LDAPConnectionPool pool;
  private final Searches searches;
  private final GroupBase groupBase;
  private final List<String> attributes;
  private final InstantSource clock;

  Directory(DirectorySettings settings, LDAPConnectionPool pool, InstantSource clock) {
    this.settings = settings;
    this.pool = pool;
    this.searches = new Searches(pool);
    this.groupBase = new GroupBase(settings, searches);
    this.attributes =
        Stream.of(
                IDS,
                AccountStatus.attributes(),
                Memberships.ATTRIBUTES,
                List.of("objectClass", "sAMAccountType", settings.nameAttribute()),
                settings.attributes().values())
            .flatMap(Collection::stream)
            .distinct()
            .toList();
    this.clock = clock;
  }

  /** Empty if the name or the password is wrong. An identity is unclear only with the right one. */
  Optional<ExternalUser> signIn(String name, String password) throws LDAPException {
    // With no password, a bind is anonymous, and succeeds (RFC 4513 section 5.1.2).
    if (password.isEmpty()) {
      return Optional.empty();
    }
    List<Entry> found = entriesOf(name);
    List<Entry> tried =
        found.stream()
            .filter(entry -> markOf(entry).map(AccountStatus::mayHaveLapsed).orElse(true))
            .limit(MAX_NAMESAKES_TRIED)
            .toList();
    if (tried.isEmpty()) {
      // An unknown name gets a bind too, so that it takes about as long.
      binds("cn=" + UUID.randomUUID() + "," + settings.userBase(), password);
    }
    for (Entry entry : tried) {
      if (binds(entry.getDN(), password)) {
        Entry user = only(found);
        // The bind has cleared the mark of a lockout that had lapsed.
        return markOf(user).isPresent() ? reread(user) : Optional.of(describe(user));
      }
    }
    found.forEach(this::requireOpen);
    return Optional.empty();
  }

  /** Empty if there is no such user. */
  Optional<ExternalUser> find(String name) throws LDAPException {
    List<Entry> found = entriesOf(name);
    return found.isEmpty() ? Optional.empty() : Optional.of(describe(only(found)));
  }

  private Optional<ExternalUser> reread(Entry user) throws LDAPException {
    Optional<Entry> fresh = searches.read(user.getDN(), settings.userFilter(), attributes);
    return fresh.isEmpty() ? Optional.empty() : Optional.of(describe(fresh.get()));
  }

  private List<Entry> entriesOf(String name) throws LDAPException {
    Filter filter =
        Filter.createANDFilter(
            settings.userFilter(), Entries.named(settings.nameAttribute(), name));
    return List.copyOf(searches.all(settings.userBase(), filter, attributes).entries().values());
  }

  private boolean binds(String dn, String password) throws LDAPException {
    try {
      pool.bindAndRevertAuthentication(dn, password);
      return true;
    } catch (LDAPException e) {
      if (REFUSALS.contains(e.getResultCode().intValue())) {
        return false;
      }
      throw e;
    }
  }

  private Entry only(List<Entry> found) {
    if (found.size() > 1) {
      throw new UnclearIdentity(
          "several entries have this name",
          found.get(0).getDN() + " and " + found.get(1).getDN(),
          settings.variables("USER_FILTER", "NAME_ATTRIBUTE"));
    }
    return found.get(0);
  }

  private ExternalUser describe(Entry user) throws LDAPException {
    requireOpen(user);
    requireReadable(user);
    ExternalUser named =
        ExternalUser.of(settings.source(), nameOf(user), idOf(user), List.of(), Json.object())
            .orElseThrow(() -> unclearName("the user has no name that a policy can hold", user));
    return new ExternalUser(named.name(), named.id(), profileOf(user));
  }

  private void requireOpen(Entry user) {
    Optional<String> mark = markOf(user);
    if (mark.isPresent()) {
      throw new ClosedAccount(user.getDN(), mark.get());
    }
  }

  private Optional<String> markOf(Entry user) {
    return AccountStatus.closing(user, clock.instant());
  }

  /** Such accounts always have these attributes, so a missing one is hidden from the ACP. */
  private void requireReadable(Entry user) {
    List<String> needed =
        user.hasAttribute("sAMAccountType")
            ? List.of("userAccountControl", "objectSid", "primaryGroupID")
            : user.hasObjectClass("posixAccount") ? List.of("uid", "gidNumber") : List.of();
    for (String attribute : needed) {
      if (!user.hasAttribute(attribute)) {
        throw new UnclearIdentity(
            "the ACP may not read the user's " + attribute,
            user.getDN(),
            settings.variables("BIND_DN"));
      }
    }
  }

  /**
   * The directory's own spelling, since it would also find "Alice " under "alice". With several
   * names, a rule that denies one would miss the user under another.
   */
  private String nameOf(Entry user) {
    List<String> names =
        Entries.values(user, settings.nameAttribute()).stream()
            .map(Names::folded)
            .distinct()
            .toList();
    if (names.size() != 1) {
      throw unclearName(
          names.isEmpty() ? "the user's name cannot be read" : "the user has several names", user);
    }
    return names.get(0);
  }

  private UnclearIdentity unclearName(String reason, Entry user) {
    return new UnclearIdentity(
        reason,
        settings.nameAttribute() + " in " + user.getDN(),
        settings.variables("NAME_ATTRIBUTE"));
  }

  private static String idOf(Entry user) {
    return IDS.stream()
        .map(user::getAttributeValueBytes)
        .filter(Objects::nonNull)
        .findFirst()
        .map(Base64Url::encode)
        .orElse(user.getDN());
  }

  private Profile profileOf(Entry user) throws LDAPException {
    ObjectNode json = Json.object();
    Set<String> uncertain = new TreeSet<>();
    for (Map.Entry<String, String> mapping : settings.attributes().entrySet()) {
      String ours = mapping.getKey().replace("[]", "");
      List<String> values = Entries.values(user, mapping.getValue());
      // A translation, such as ou;lang-de, is no rival of the plain value.
      String[] plain = user.getAttributeValues(mapping.getValue());
      List<String> rivals = plain == null ? values : List.of(plain);
      if (!ours.equals(mapping.getKey())) {
        json.set(ours, Json.strings(values));
      } else if (!rivals.isEmpty()) {
        json.put(ours, Collections.min(rivals));
        if (rivals.size() > 1) {
          uncertain.add(ours);
        }
      }
    }
    GroupNames groups =
        GroupNames.of(new Memberships(settings, groupBase).of(user), settings, groupBase);
    return new Profile(groups.names(), json, groups.dns(), groups.uncertain(), uncertain);
  }
}
