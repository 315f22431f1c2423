package dev.countersign.acp.authn.ldap;

import static java.util.Objects.requireNonNull;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnectionPool;
import com.unboundid.ldap.sdk.LDAPException;
import dev.countersign.acp.authn.external.ExternalUser;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.service.check.Report;
import java.net.URI;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Tries one directory's settings, with the code that a sign-in uses. It only reads. */
public final class DirectoryCheck {
  private interface Step {
    void run() throws LDAPException;
  }

  private final DirectorySettings settings;
  private final Report report;
  private final String subject;
  private final InstantSource clock;

  public DirectoryCheck(DirectorySettings settings, Report report, InstantSource clock) {
    this.settings = settings;
    this.report = report;
    this.subject = "directory " + settings.source();
    this.clock = clock;
  }

  /** {@code user} is a name without the directory's label. */
  public void run(Optional<String> user) {
    List<URI> working = new ArrayList<>();
    for (URI server : settings.servers()) {
      attempt(subject + " at " + server, () -> working.add(connect(server)));
    }
    if (working.isEmpty()) {
      return;
    }
    try (LDAPConnectionPool pool = DirectoryPool.open(settings, working)) {
      Searches searches = new Searches(pool);
      GroupBase groupBase = new GroupBase(settings, searches);
      attempt(subject, () -> checkUsers(searches, groupBase));
      attempt(subject, () -> checkGroups(searches, groupBase));
      if (user.isPresent()) {
        String who = "user " + settings.source() + ":" + user.get();
        attempt(who, () -> show(who, new Directory(settings, pool, clock).find(user.get())));
      }
    }
  }

  private void attempt(String what, Step step) {
    try {
      step.run();
    } catch (LDAPException e) {
      report.fail(
          what, DirectoryFailures.explain(e), DirectoryFailures.settingsBehind(e, settings));
    } catch (UnclearIdentity e) {
      report.fail(what, requireNonNull(e.getMessage()), e.setting());
    } catch (ClosedAccount e) {
      report.fail(what, requireNonNull(e.getMessage()), "that attribute in the directory");
    }
  }

  private URI connect(URI server) throws LDAPException {
    try (LDAPConnectionPool pool = DirectoryPool.open(settings, List.of(server))) {
      pool.releaseConnection(pool.getConnection());
    }
    String what = subject + " at " + server;
    String bound =
        settings.bindDn().isEmpty() ? "bound anonymously" : "bound as " + settings.bindDn();
    if (settings.startTls() || server.getScheme().equals("ldaps")) {
      report.ok(what, "the certificate is trusted; " + bound);
    } else {
      report.warn(
          what, bound + ", but passwords travel unencrypted, by " + settings.variables("PLAIN"));
    }
    return server;
  }

  private void checkUsers(Searches searches, GroupBase groupBase) throws LDAPException {
    String base = settings.userBase();
    String attribute = settings.nameAttribute();
    if (searches.any(base, settings.userFilter(), attribute).isEmpty()) {
      fail("nothing under " + base + " matches the user filter", "USER_FILTER", "BIND_DN");
      return;
    }
    Optional<Entry> sample =
        searches.any(base, users(Filter.createPresenceFilter(attribute)), attribute);
    if (sample.filter(user -> !Entries.values(user, attribute).isEmpty()).isEmpty()) {
      fail("no user shows an attribute " + attribute, "NAME_ATTRIBUTE", "BIND_DN");
      return;
    }
    report.ok(subject, "found users, such as " + sample.get().getDN());
    Filter nobody = users(Entries.named(attribute, UUID.randomUUID().toString()));
    for (String url : groupBase.unexplained(searches.all(base, nobody, List.of()).referrals())) {
      report.warn(subject, "users behind the referral to " + url + " cannot sign in");
    }
  }

  private void checkGroups(Searches searches, GroupBase groupBase) throws LDAPException {
    String base = settings.groupBase();
    String attribute = settings.groupNameAttribute();
    // Matches nothing, but fails as a sign-in would if the base is missing or has referrals.
    groupBase.search(
        settings.groupFilter(), List.of(Entries.named(attribute, UUID.randomUUID().toString())));
    Optional<Entry> sample = searches.any(base, groups(GroupBase.isGroup()), attribute);
    if (sample.isPresent()) {
      groupBase.namesOf(sample.get());
      report.ok(subject, "found groups, such as " + sample.get().getDN());
      if (searches.any(base, groups(GroupBase.hasMembers()), attribute).isEmpty()) {
        report.warn(subject, "no group shows a member to " + settings.variables("BIND_DN"));
      }
    } else if (searches.any(base, GroupBase.isGroup(), attribute).isPresent()) {
      fail("no group under " + base + " matches the group filter", "GROUP_FILTER");
    } else {
      report.warn(subject, "found no group; see " + settings.variables("GROUP_BASE", "BIND_DN"));
    }
  }

  private void show(String who, Optional<ExternalUser> found) {
    if (found.isEmpty()) {
      report.fail(
          who,
          "the directory has no such user",
          settings.variables("USER_BASE", "USER_FILTER", "NAME_ATTRIBUTE"));
      return;
    }
    Profile profile = found.get().profile();
    report.ok(who, "signs in as " + found.get().name());
    report.ok(
        who,
        profile.groups().isEmpty() ? "no groups" : "groups " + String.join(", ", profile.groups()));
    profile.groupDns().keySet().forEach(dn -> report.ok(who, "group by DN " + dn));
    profile
        .uncertainGroups()
        .forEach((group, why) -> report.warn(who, "a rule about " + group + " denies: " + why));
    report.ok(who, "attributes " + profile.attributes());
    for (String attribute : profile.uncertainAttributes()) {
      report.warn(
          who,
          "a condition on %s denies, since it has several values; write %s[] in %s"
              .formatted(attribute, attribute, settings.variables("ATTRIBUTES")));
    }
  }

  private Filter users(Filter more) {
    return Filter.createANDFilter(settings.userFilter(), more);
  }

  private Filter groups(Filter more) {
    return Filter.createANDFilter(settings.groupFilter(), more);
  }

  private void fail(String detail, String... variables) {
    report.fail(subject, detail, settings.variables(variables));
  }
}
