package dev.countersign.acp.grant;

import dev.countersign.acp.web.PendingRound;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The templates of rounds, consents and keys. Quarkus checks them, and writes these methods'
 * bodies.
 */
@CheckedTemplate
final class Templates {
  private Templates() {}

  static native TemplateInstance consent(PendingRound round, String cp);

  static native TemplateInstance denied(PendingRound round, @Nullable String contact);

  static native TemplateInstance sites(List<ConsentPages.Site> sites);

  static native TemplateInstance keys(List<KeyPages.PublishedKey> published);
}
