package dev.countersign.acp.authn.session;

import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import java.util.List;
import java.util.Set;

/** The templates of a user's sessions. Quarkus checks them, and writes these methods' bodies. */
@CheckedTemplate
final class Templates {
  private Templates() {}

  static native TemplateInstance sessions(Set<String> groups, List<SessionPages.Row> sessions);
}
