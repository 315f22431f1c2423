package dev.countersign.acp.authn.ldap;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPURL;
import dev.countersign.acp.settings.DirectorySettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The subtree in which groups lie. A search of it that may have missed a group fails. */
final class GroupBase {
  private static final int ALTERNATIVES_PER_SEARCH = 200;

  /** Active Directory refers to these below a domain's root. They hold no groups. */
  private static final Set<String> PARTITIONS =
      Set.of("cn=configuration", "dc=domaindnszones", "dc=forestdnszones");

  private final DirectorySettings settings;
  private final Searches searches;
  private final List<String> attributes;

  GroupBase(DirectorySettings settings, Searches searches) {
    this.settings = settings;
    this.searches = searches;
    this.attributes = List.of(settings.groupNameAttribute(), "memberOf");
  }

  /** Tells groups from the users and units that the default filter matches too. */
  static Filter isGroup() {
    Stream<Filter> classes =
        Stream.of(
                "groupOfNames",
                "groupOfUniqueNames",
                "groupOfMembers",
                "groupOfURLs",
                "posixGroup",
                "group")
            .map(name -> Filter.createEqualityFilter("objectClass", name));
    return Filter.createORFilter(Stream.concat(classes, Stream.of(hasMembers())).toList());
  }

  static Filter hasMembers() {
    return Filter.createORFilter(
        Stream.of("member", "uniqueMember", "memberUid")
            .map(Filter::createPresenceFilter)
            .toList());
  }

  /** The entries that match the filter, and any of the alternatives. */
  List<Entry> search(Filter filter, List<Filter> alternatives) throws LDAPException {
    List<Entry> found = new ArrayList<>();
    for (int from = 0; from < alternatives.size(); from += ALTERNATIVES_PER_SEARCH) {
      int to = Math.min(from + ALTERNATIVES_PER_SEARCH, alternatives.size());
      Filter any = Filter.createORFilter(alternatives.subList(from, to));
      found.addAll(search(Filter.createANDFilter(filter, any)));
    }
    return found;
  }

  /** Reads a group, which may also lie outside the base. */
  Optional<Entry> read(String dn, Filter filter) throws LDAPException {
    return searches.read(dn, filter, attributes);
  }

  boolean contains(String dn) throws LDAPException {
    return DN.isDescendantOf(dn, settings.groupBase(), true);
  }

  List<String> namesOf(Entry group) {
    List<String> names = Entries.values(group, settings.groupNameAttribute());
    if (names.isEmpty()) {
      throw new UnclearIdentity(
          "a group has no name that the ACP can read",
          group.getDN() + " shows no " + settings.groupNameAttribute(),
          settings.variables("GROUP_NAME_ATTRIBUTE", "BIND_DN"));
    }
    return names;
  }

  /** The referrals that the operator has not vouched for. */
  List<String> unexplained(Set<String> referrals) {
    return referrals.stream().filter(url -> !isIgnored(url)).toList();
  }

  private List<Entry> search(Filter filter) throws LDAPException {
    Searches.Results results;
    try {
      results = searches.all(settings.groupBase(), filter, attributes);
    } catch (LDAPException e) {
      if (Searches.isOutOfReach(e) || Searches.isCutShort(e)) {
        throw new UnclearIdentity(
            "the groups cannot all be read",
            DirectoryFailures.explain(e),
            settings.variables("GROUP_BASE", "BIND_DN"));
      }
      throw e;
    }
    List<String> elsewhere = unexplained(results.referrals());
    if (!elsewhere.isEmpty()) {
      throw new UnclearIdentity(
          "some groups may lie on another server",
          "the directory refers to " + elsewhere.get(0),
          settings.variables("GROUP_BASE", "IGNORED_REFERRALS"));
    }
    return List.copyOf(results.entries().values());
  }

  private boolean isIgnored(String url) {
    try {
      DN target = new LDAPURL(url).getBaseDN();
      return settings.ignoredReferrals().contains(target) || isPartition(target);
    } catch (LDAPException unreadable) {
      return false;
    }
  }

  private boolean isPartition(DN target) throws LDAPException {
    return new DN(settings.groupBase()).equals(target.getParent())
        && target.getParent().getRDN().hasAttribute("dc")
        && PARTITIONS.contains(target.getRDN().toNormalizedString());
  }
}
