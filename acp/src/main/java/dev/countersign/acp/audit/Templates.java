package dev.countersign.acp.audit;

import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The templates of the audit log. Quarkus checks them, and writes these methods' bodies. */
@CheckedTemplate
final class Templates {
  private Templates() {}

  static native TemplateInstance audit(
      AuditFilter filter,
      String marker,
      List<AuditEntry> events,
      @Nullable String next,
      @Nullable DecisionChart chart);
}
