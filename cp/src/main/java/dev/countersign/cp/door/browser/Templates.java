package dev.countersign.cp.door.browser;

import dev.countersign.cp.key.NewKey;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The CP's templates. Quarkus checks them, and writes these methods' bodies. */
@CheckedTemplate(defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
final class Templates {
  private Templates() {}

  static native TemplateInstance start(String typedUser);

  static native TemplateInstance choose(
      Item item, String query, List<BrowserRounds.Choice> choices);

  /** The refusal is either that of the ACP at this origin, or the CP's own with its detail. */
  static native TemplateInstance denied(Item item, @Nullable String acp, @Nullable String detail);

  static native TemplateInstance folder(
      Item folder,
      FolderPage.Listing listing,
      boolean isOwner,
      boolean mayGetKey,
      String typedName);

  static native TemplateInstance file(
      Item file, FilePages.Preview preview, Actions actions, boolean isOwner);

  static native TemplateInstance rename(Item item, String newName);

  static native TemplateInstance delete(Item item);

  static native TemplateInstance guards(
      Item item, List<GuardPages.Summary> guards, @Nullable String next);

  static native TemplateInstance guard(
      Item item,
      GuardPages.NameWarning warning,
      List<EffectiveAccess> deciders,
      GuardGrid grid,
      boolean exists,
      boolean mayInsist);

  /** {@code href} is the address of the page itself. */
  static native TemplateInstance keys(
      String href, List<KeyPages.Row> rows, @Nullable String next, KeyPages.Form form);

  static native TemplateInstance key(Item item, List<KeyPages.Choice> choices);

  /** The key's endpoints for S3 and for WebDAV go with it, and a link {@code back}. */
  static native TemplateInstance newKey(NewKey key, String endpoint, String drive, String back);

  static native TemplateInstance usage(
      UsagePage.Stored stored,
      List<UsagePage.ContainerUsage> containers,
      List<UsagePage.Traffic> users);

  /** Other templates include this one. It is declared so that the build checks it too. */
  static native TemplateInstance crumbs(List<Item> crumbs);
}
