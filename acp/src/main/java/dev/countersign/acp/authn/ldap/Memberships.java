package dev.countersign.acp.authn.ldap;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPException;
import dev.countersign.acp.settings.DirectorySettings;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Finds all of a user's groups. A list that was cut short could let a user past a deny rule. */
final class Memberships {
  /** What must be read of the user. */
  static final List<String> ATTRIBUTES =
      List.of("uid", "gidNumber", "objectSid", "primaryGroupID", "memberOf");

  private static final int MAX_GROUPS = 1000;

  /**
   * Groups that match the base and the filter.
   *
   * @param indirect reached only through groups that do not match, or only by {@code memberOf}
   */
  record Groups(Collection<Entry> certain, Collection<Entry> indirect) {}

  private final DirectorySettings settings;
  private final GroupBase base;

  Memberships(DirectorySettings settings, GroupBase base) {
    this.settings = settings;
    this.base = base;
  }

  Groups of(Entry user) throws LDAPException {
    List<Entry> starts = new ArrayList<>(List.of(user));
    List<Filter> own = posixGroupsOf(user);
    Optional<byte[]> primary = primaryGroupSid(user);
    if (primary.isPresent()) {
      starts.add(readPrimaryGroup(primary.get()));
      own.add(Filter.createEqualityFilter("objectSid", primary.get()));
    }
    starts.forEach(start -> own.addAll(holding(start.getDN())));

    Map<String, Entry> certain = new TreeMap<>();
    climb(own, settings.groupFilter(), certain, MAX_GROUPS);
    Map<String, Entry> indirect = indirect(starts, own, certain);
    refuseMoreThan(MAX_GROUPS, certain.size() + indirect.size());
    return new Groups(certain.values(), indirect.values());
  }

  /** Climbs again with no filter and along {@code memberOf}, and keeps what matches. */
  private Map<String, Entry> indirect(
      List<Entry> starts, List<Filter> own, Map<String, Entry> certain) throws LDAPException {
    Map<String, Entry> reached = new HashMap<>();
    if (settings.groupFilter().equals(Searches.everything())) {
      reached.putAll(certain);
    } else {
      climb(own, Searches.everything(), reached, Searches.MAX_ENTRIES);
    }
    starts.forEach(start -> reached.put(start.getDN(), start));
    Set<String> listed = followMemberOf(reached);

    Set<String> detours = new HashSet<>(reached.keySet());
    detours.addAll(listed);
    detours.removeAll(certain.keySet());
    starts.forEach(start -> detours.remove(start.getDN()));
    Map<String, Entry> indirect = new TreeMap<>();
    for (Entry group : base.search(settings.groupFilter(), holdingAny(detours))) {
      indirect.put(group.getDN(), group);
    }
    for (String dn : listed) {
      if (base.contains(dn)) {
        base.read(dn, settings.groupFilter()).ifPresent(it -> indirect.put(it.getDN(), it));
      }
    }
    indirect.keySet().removeAll(certain.keySet());
    return indirect;
  }

  /** Adds the groups that match any of the first filters, and those that hold them in turn. */
  private void climb(List<Filter> first, Filter filter, Map<String, Entry> found, int limit)
      throws LDAPException {
    for (List<Filter> next = first; !next.isEmpty(); ) {
      List<String> added = new ArrayList<>();
      for (Entry group : base.search(filter, next)) {
        if (found.putIfAbsent(group.getDN(), group) == null) {
          added.add(group.getDN());
        }
      }
      refuseMoreThan(limit, found.size());
      next = holdingAny(added);
    }
  }

  /** Adds the groups that no search has found but {@code memberOf} lists, and returns their DNs. */
  private Set<String> followMemberOf(Map<String, Entry> reached) throws LDAPException {
    Set<String> listed = new HashSet<>();
    while (true) {
      List<String> unseen =
          reached.values().stream()
              .flatMap(entry -> Entries.values(entry, "memberOf").stream())
              .filter(dn -> !reached.containsKey(dn) && !listed.contains(dn))
              .distinct()
              .toList();
      if (unseen.isEmpty()) {
        return listed;
      }
      listed.addAll(unseen);
      refuseMoreThan(Searches.MAX_ENTRIES, listed.size());
      for (String dn : unseen) {
        readListed(dn).ifPresent(group -> reached.put(group.getDN(), group));
      }
      climb(holdingAny(unseen), Searches.everything(), reached, Searches.MAX_ENTRIES);
    }
  }

  private Optional<Entry> readListed(String dn) throws LDAPException {
    Optional<Entry> group = base.read(dn, Searches.everything());
    if (group.isEmpty() && base.contains(dn)) {
      throw new UnclearIdentity(
          "one of the user's groups cannot be read",
          "memberOf lists " + dn,
          settings.variables("BIND_DN"));
    }
    return group;
  }

  /** A POSIX group lists its members by uid, and leaves out those whose primary group it is. */
  private List<Filter> posixGroupsOf(Entry user) {
    List<Filter> filters = new ArrayList<>();
    Stream.of("uid", settings.nameAttribute())
        .flatMap(attribute -> Entries.values(user, attribute).stream())
        .distinct()
        .forEach(uid -> filters.add(Filter.createEqualityFilter("memberUid", uid)));
    for (String gid : Entries.values(user, "gidNumber")) {
      filters.add(
          Filter.createANDFilter(
              Filter.createEqualityFilter("gidNumber", gid),
              Filter.createORFilter(
                  Filter.createEqualityFilter("objectClass", "posixGroup"),
                  Filter.createEqualityFilter("objectClass", "group"))));
    }
    return filters;
  }

  /** In Active Directory, it is the user's own SID with the last number replaced. */
  private static Optional<byte[]> primaryGroupSid(Entry user) {
    byte[] sid = user.getAttributeValueBytes("objectSid");
    Long number = user.getAttributeValueAsLong("primaryGroupID");
    if (sid == null || sid.length < Integer.BYTES || number == null) {
      return Optional.empty();
    }
    return Optional.of(
        ByteBuffer.wrap(sid.clone())
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(sid.length - Integer.BYTES, number.intValue())
            .array());
  }

  private Entry readPrimaryGroup(byte[] sid) throws LDAPException {
    String locator = "<SID=" + HexFormat.of().formatHex(sid) + ">";
    return base.read(locator, Searches.everything())
        .orElseThrow(
            () ->
                new UnclearIdentity(
                    "the user's primary group cannot be read",
                    locator,
                    settings.variables("BIND_DN")));
  }

  private void refuseMoreThan(int limit, int count) {
    if (count > limit) {
      throw new UnclearIdentity(
          "the user is in more than " + limit + " groups",
          "the search stopped at " + count,
          settings.variables("GROUP_BASE", "GROUP_FILTER"));
    }
  }

  private static List<Filter> holdingAny(Collection<String> dns) {
    return dns.stream().flatMap(dn -> holding(dn).stream()).toList();
  }

  private static List<Filter> holding(String dn) {
    return List.of(
        Filter.createEqualityFilter("member", dn), Filter.createEqualityFilter("uniqueMember", dn));
  }
}
