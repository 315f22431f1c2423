package dev.countersign.acp.check;

import dev.countersign.acp.identity.Names;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.check.CheckedDatabase;
import dev.countersign.service.check.Report;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Looks in the ACP's own table of users: for an admin, and for the name that was asked about. */
public final class LocalUserChecks {
  private static final String USER = "--user";

  private final AcpSettings settings;
  private final CheckedDatabase database;
  private final Report report;

  private LocalUserChecks(AcpSettings settings, CheckedDatabase database, Report report) {
    this.settings = settings;
    this.database = database;
    this.report = report;
  }

  public static void run(
      AcpSettings settings, CheckedDatabase database, Optional<String> user, Report report) {
    LocalUserChecks checks = new LocalUserChecks(settings, database, report);
    checks.checkAdmin();
    try {
      user.map(checks::asStored).ifPresent(checks::show);
    } catch (InvalidInputException e) {
      report.fail("user", e, USER);
    }
  }

  /** Takes SOURCE/NAME too, as Basic credentials have it. A directory's names ignore case. */
  private String asStored(String typed) {
    String name = Names.anyUser(Names.isLocal(typed) ? typed.replaceFirst("/", ":") : typed);
    boolean ofDirectory =
        settings.directories().stream().anyMatch(one -> one.source().equals(Names.sourceOf(name)));
    return ofDirectory ? Names.folded(name) : name;
  }

  private void checkAdmin() {
    String admins =
        "select name from users where is_admin and not disabled and password_hash is not null limit 1";
    if (!database.column(admins).isEmpty()) {
      report.ok("admin", "there is one who can sign in");
    } else if (settings.adminPassword().isPresent()) {
      report.ok("admin", "the next start will make the admin " + settings.adminName());
    } else {
      report.fail(
          "admin", "there is none, and no password to make one", AcpSettings.ADMIN_PASSWORD);
    }
  }

  /** What another source says of its user is shown by that source's checks. */
  private void show(String name) {
    String subject = "user " + name;
    List<String> disabled = database.column("select disabled from users where name = ?", name);
    if (disabled.contains("t")) {
      report.fail(subject, "an admin has disabled this user here", USER);
    } else if (!Names.isLocal(name)) {
      if (!sources().contains(Names.sourceOf(name))) {
        report.fail(subject, "no source has the label " + Names.sourceOf(name), USER);
      }
    } else if (disabled.isEmpty()) {
      report.fail(subject, "there is no such local user" + hint(name), USER);
    } else {
      List<String> groups =
          database.column("select unnest(group_names) from users where name = ? order by 1", name);
      report.ok(
          subject,
          "a local user in "
              + (groups.isEmpty() ? "no group" : "the groups " + String.join(", ", groups)));
    }
  }

  private String hint(String name) {
    return sources().stream()
        .findFirst()
        .map(source -> " (another source's user is written as " + source + ":" + name + ")")
        .orElse("");
  }

  private List<String> sources() {
    return Stream.concat(
            settings.directories().stream().map(DirectorySettings::source),
            settings.issuers().stream().map(IssuerSettings::source))
        .toList();
  }
}
