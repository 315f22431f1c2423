package dev.countersign.cp.objects.dav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.FolderLookup;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.objects.PlanPermit;
import dev.countersign.cp.objects.Subtree;
import dev.countersign.cp.xml.Element;
import dev.countersign.service.problem.Fault.DiskFull;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import javax.xml.namespace.QName;

/**
 * The properties that WebDAV's clients set, for a caller with a permit. A file's properties belong
 * to its ETag, so they are dropped when it is changed through another door.
 */
@Singleton
public class DeadProperties {
  static final int MAX_BYTES = 16 * 1024;

  /** A file with its present ETag, or a folder with an empty one. */
  public record Version(Name name, String etag) {}

  private final PropertyTable table;

  DeadProperties(PropertyTable table) {
    this.table = table;
  }

  /** Has no entry for a resource that has no properties, or that the permit does not open. */
  public Uni<Map<Name, List<Element>>> of(Permit permit, List<Version> resources) {
    // A file and a folder of one name share their properties. The file is listed first, and wins.
    Map<Subtree, Version> open = new HashMap<>();
    resources.forEach(resource -> open.putIfAbsent(Subtree.of(resource.name()), resource));
    open.values().removeIf(resource -> !mayOpen(permit, resource.name()));
    return table.find(open.keySet()).map(found -> byName(found, open));
  }

  /** Fails, and changes nothing, if the result is too large. */
  public Uni<?> change(Permit permit, Version resource, Consumer<Map<QName, Element>> change) {
    checkMayWrite(permit, resource.name());
    return table.change(Subtree.of(resource.name()), stored -> changed(stored, resource, change));
  }

  /** Keeps a file's properties across a PUT. */
  public Uni<?> carryOver(Permit permit, Version former, String newEtag) {
    checkMayWrite(permit, former.name());
    return table.replaceEtag(Subtree.of(former.name()), former.etag(), newEtag);
  }

  /**
   * Drops what an earlier folder of this name has left. Only a new container is sure to be empty: a
   * folder may hold objects, with guards of their own, before it is marked.
   */
  public Uni<?> resetForNew(Permit permit, Name folder) {
    checkMayWrite(permit, folder);
    return table.remove(Subtree.of(folder), folder.isContainer());
  }

  /** Gives what the plan has copied or moved the properties of its source. */
  public Uni<?> copy(PlanPermit permit) {
    return Multi.createFrom()
        .iterable(permit.copies())
        .call(copy -> table.remove(Subtree.of(copy.to()), permit.removesFolderAt(copy.to())))
        .call(
            copy -> table.copy(Subtree.of(copy.from()), Subtree.of(copy.to()), copy.withMembers()))
        .onItem()
        .ignoreAsUni();
  }

  /**
   * Drops those of a file, or of a folder and its members, that the plan has deleted or moved away.
   */
  public Uni<?> removeFrom(PlanPermit permit, Name gone) {
    permit.checkRemoves(gone);
    return table.remove(Subtree.of(gone), gone.isFolder());
  }

  private static boolean mayOpen(Permit permit, Name name) {
    return permit.covers(FolderLookup.needToOpen(name).operation(), name);
  }

  private static void checkMayWrite(Permit permit, Name name) {
    permit.check(Folders.needToMake(name).operation(), name);
  }

  private static Map<Name, List<Element>> byName(
      Map<Subtree, PropertyTable.Properties> found, Map<Subtree, Version> resources) {
    Map<Name, List<Element>> properties = new HashMap<>();
    found.forEach(
        (key, stored) -> {
          Version resource = requireNonNull(resources.get(key));
          properties.put(resource.name(), current(stored, resource));
        });
    return properties;
  }

  private static PropertyTable.Properties changed(
      PropertyTable.Properties stored, Version resource, Consumer<Map<QName, Element>> change) {
    Map<QName, Element> properties = new LinkedHashMap<>();
    current(stored, resource)
        .forEach(property -> properties.put(property.qualifiedName(), property));
    change.accept(properties);
    String xml = Element.of(Element.DAV, "prop", List.copyOf(properties.values())).toXml();
    if (xml.getBytes(UTF_8).length > MAX_BYTES) {
      throw new DiskFull("a resource's properties may have at most " + MAX_BYTES + " bytes");
    }
    return new PropertyTable.Properties(resource.etag(), xml);
  }

  private static List<Element> current(PropertyTable.Properties stored, Version resource) {
    return stored.etag().equals(resource.etag())
        ? Element.parse(stored.xml().getBytes(UTF_8)).children()
        : List.of();
  }
}
