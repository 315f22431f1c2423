package dev.countersign.acp.policy;

import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The templates of policies. Quarkus checks them, and writes these methods' bodies. */
@CheckedTemplate(defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
final class Templates {
  private Templates() {}

  static native TemplateInstance policies(List<PolicyPages.Row> policies, @Nullable String next);

  /**
   * The rule editor.
   *
   * @param draft null if the policy is too large to edit here
   * @param basedOn the revision at which the editing began, or null if it begins now
   */
  static native TemplateInstance policy(
      PolicyHeading policy,
      List<PolicyPages.WarningBanner> warnings,
      String jwks,
      @Nullable PolicyFields draft,
      @Nullable String basedOn);

  static native TemplateInstance trial(
      PolicyHeading policy, PolicyReviewPages.TrialForm typed, @Nullable TestResult result);

  static native TemplateInstance revisions(
      PolicyHeading policy, List<RevisionRow.Head> revisions, long shown, @Nullable String text);

  /** Other templates include this one. It is declared so that the build checks it too. */
  static native TemplateInstance policyHeading(PolicyHeading policy, String tab);
}
