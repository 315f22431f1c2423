package dev.countersign.acp.authn.ldap;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPException;
import dev.countersign.acp.identity.DistinguishedNames;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.settings.DirectorySettings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * The names and DNs by which policies know one user's groups. A name counts only if the user is in
 * every group that has it, or whoever can make a group could take another's grants.
 */
final class GroupNames {
  private final DirectorySettings settings;
  private final GroupBase base;

  /** Each name, with the DN of a group of the user's that has it. */
  private final Map<String, String> names = new TreeMap<>();

  private final Map<String, String> dns = new TreeMap<>();
  private final Map<String, String> uncertain = new TreeMap<>();

  private GroupNames(DirectorySettings settings, GroupBase base) {
    this.settings = settings;
    this.base = base;
  }

  static GroupNames of(Memberships.Groups groups, DirectorySettings settings, GroupBase base)
      throws LDAPException {
    GroupNames result = new GroupNames(settings, base);
    groups.certain().forEach(result::addNames);
    result.withdrawSharedNames(groups.certain());
    groups.certain().forEach(result::addDn);
    groups.indirect().forEach(result::addIndirect);
    result.uncertain.keySet().removeAll(result.names.keySet());
    result.uncertain.keySet().removeAll(result.dns.keySet());
    return result;
  }

  Set<String> names() {
    return new TreeSet<>(names.keySet());
  }

  Map<String, String> dns() {
    return dns;
  }

  Map<String, String> uncertain() {
    return uncertain;
  }

  private void addNames(Entry group) {
    for (String name : base.namesOf(group)) {
      if (isUsable(name)) {
        names.put(folded(name), dnOf(group));
      } else {
        uncertain.put(
            asShown(name), "a policy cannot hold the name of " + dnOf(group) + "; use that DN");
      }
    }
  }

  private void withdrawSharedNames(Collection<Entry> own) throws LDAPException {
    List<Filter> named = new ArrayList<>();
    for (Entry group : own) {
      base.namesOf(group).stream()
          .filter(this::isUsable)
          .forEach(name -> named.add(Entries.named(settings.groupNameAttribute(), name)));
    }
    Set<String> ownDns = own.stream().map(Entry::getDN).collect(Collectors.toSet());
    Filter counts = Filter.createANDFilter(settings.groupFilter(), GroupBase.isGroup());
    for (Entry namesake : base.search(counts, named)) {
      if (!ownDns.contains(namesake.getDN())) {
        base.namesOf(namesake).forEach(name -> withdraw(folded(name)));
      }
    }
  }

  private void withdraw(String name) {
    String dn = names.remove(name);
    if (dn != null) {
      uncertain.put(name, "several groups have this name; use a DN, such as " + dn);
    }
  }

  private void addDn(Entry group) {
    String dn = dnOf(group);
    String asWritten = Names.directoryGroup(dn);
    if (asWritten.equals(dn)) {
      dns.put(
          dn,
          base.namesOf(group).stream()
              .map(this::folded)
              .filter(names::containsKey)
              .findFirst()
              .orElse(dn));
    } else {
      uncertain.put(asWritten, "this DN is not in Unicode's normal form in the directory");
    }
  }

  private void addIndirect(Entry group) {
    String reason =
        "the user is in it only through a group outside the group base or filter, or by memberOf";
    uncertain.putIfAbsent(Names.directoryGroup(dnOf(group)), reason);
    base.namesOf(group).forEach(name -> uncertain.putIfAbsent(asShown(name), reason));
  }

  /** A name that looks like a DN could pose as another group's. */
  private boolean isUsable(String name) {
    return Names.within(settings.source(), Names.folded(name)).isPresent()
        && !Names.isDn(folded(name));
  }

  /** What somebody who sees the name would write in a policy. */
  private String asShown(String name) {
    String visible = name.replaceAll("[\\p{Z}\\s]", " ").replaceAll("[\\p{Cc}\\p{Cf}\\p{Cs}]", "");
    return Names.directoryGroup(settings.source() + ":" + visible.strip());
  }

  private String folded(String name) {
    return settings.source() + ":" + Names.folded(name);
  }

  private String dnOf(Entry group) {
    return settings.source() + ":" + DistinguishedNames.normal(group.getDN()).orElse(group.getDN());
  }
}
