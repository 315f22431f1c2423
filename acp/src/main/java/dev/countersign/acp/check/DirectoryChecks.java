package dev.countersign.acp.check;

import dev.countersign.acp.authn.ldap.DirectoryCheck;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.service.check.Report;
import java.time.InstantSource;
import java.util.Optional;

/** Tries each LDAP directory. */
public final class DirectoryChecks {
  private DirectoryChecks() {}

  /** The user is written corp:alice, or corp/alice as in Basic credentials. */
  public static void run(
      AcpSettings settings, InstantSource clock, Optional<String> user, Report report) {
    for (DirectorySettings directory : settings.directories()) {
      Optional<String> own =
          user.map(name -> Names.isLocal(name) ? name.replaceFirst("/", ":") : name)
              .filter(name -> Names.sourceOf(name).equals(directory.source()))
              .map(Names::ownPart);
      new DirectoryCheck(directory, report, clock).run(own);
    }
  }
}
