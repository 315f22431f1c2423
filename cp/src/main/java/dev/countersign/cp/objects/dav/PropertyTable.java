package dev.countersign.cp.objects.dav;

import dev.countersign.cp.objects.Subtree;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Each resource's properties. It checks no permit, so only {@link DeadProperties} uses it. */
interface PropertyTable {
  /** What a resource has before any property is set. */
  Properties NONE = new Properties("", "<none/>");

  /**
   * The properties of one resource, as they are stored.
   *
   * @param etag that of the file for which they were set; empty for a folder
   * @param xml an element whose children are the properties
   */
  record Properties(String etag, String xml) {}

  /** Has no entry for a resource without any. */
  Uni<Map<Subtree, Properties>> find(Set<Subtree> resources);

  /** {@code change} may throw. No other change of this resource comes in between. */
  Uni<?> change(Subtree resource, UnaryOperator<Properties> change);

  /** Does nothing unless the properties belong to the former ETag. */
  Uni<?> replaceEtag(Subtree resource, String former, String next);

  Uni<?> copy(Subtree from, Subtree to, boolean withMembers);

  Uni<?> remove(Subtree resource, boolean withMembers);
}
