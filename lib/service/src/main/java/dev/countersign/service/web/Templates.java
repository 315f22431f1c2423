package dev.countersign.service.web;

import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import java.util.Map;

/** The templates that both services use. Quarkus checks them, and writes these methods' bodies. */
@CheckedTemplate
final class Templates {
  private Templates() {}

  static native TemplateInstance problem(String heading, String detail, String requestId);

  static native TemplateInstance data(String json);

  static native TemplateInstance onward(String action, String origin, Map<String, String> fields);

  // Other templates include these. They are declared so that the build checks them too.

  static native TemplateInstance layout(Frame frame);

  static native TemplateInstance csrf(Frame frame);

  @CheckedTemplate(basePath = "tags")
  static final class Tags {
    private Tags() {}

    static native TemplateInstance copyable(String it, String what);
  }
}
