package dev.countersign.acp.signin;

import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;

/**
 * The templates of signing in the command. Quarkus checks them, and writes these methods' bodies.
 */
@CheckedTemplate
final class Templates {
  private Templates() {}

  static native TemplateInstance command(String action);
}
