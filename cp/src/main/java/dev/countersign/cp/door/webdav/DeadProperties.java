package dev.countersign.cp.door.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.xml.Element;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;

/**
 * The properties that clients set. A file's belong to its ETag, so they lapse if another door
 * replaces it.
 */
@Singleton
class DeadProperties {
  static final int MAX_BYTES = 16 * 1024;

  private static final String BELOW = "path >= $1 and path < $2";

  private final Sql sql;

  DeadProperties(Sql sql) {
    this.sql = sql;
  }

  /** Has no entry for a resource without any. */
  Uni<Map<Name, List<Element>>> of(List<Resource> resources) {
    Map<String, Resource> byKey =
        resources.stream()
            .collect(
                Collectors.toMap(
                    resource -> DavPaths.key(resource.name()),
                    resource -> resource,
                    (file, folder) -> file));
    return sql.rows(
            "select * from dav_properties where path = any($1)",
            (Object) byKey.keySet().toArray(String[]::new))
        .map(
            rows -> {
              Map<Name, List<Element>> found = new HashMap<>();
              for (Row row : rows) {
                Resource resource = requireNonNull(byKey.get(row.getString("path")));
                found.put(resource.name(), current(row, resource));
              }
              return found;
            });
  }

  /** Fails with 507, and changes nothing, if the result is too large. */
  Uni<?> change(Resource resource, Consumer<Map<QName, Element>> change) {
    String key = DavPaths.key(resource.name());
    String lock =
        "insert into dav_properties values ($1, '', '<none/>') on conflict (path) do update set path = $1 returning *";
    return sql.transaction(
        tx ->
            Sql.rows(tx, lock, key)
                .chain(
                    rows -> {
                      Map<QName, Element> properties = new LinkedHashMap<>();
                      current(rows.get(0), resource)
                          .forEach(property -> properties.put(property.qualifiedName(), property));
                      change.accept(properties);
                      String xml = Dav.element("prop", List.copyOf(properties.values())).toXml();
                      if (xml.getBytes(UTF_8).length > MAX_BYTES) {
                        throw new Problem(
                            507,
                            "a resource's properties may have at most " + MAX_BYTES + " bytes");
                      }
                      return Sql.rows(
                          tx,
                          "update dav_properties set etag = $2, properties = $3 where path = $1",
                          key,
                          resource.etag(),
                          xml);
                    }),
        () -> {});
  }

  /** Keeps a file's properties across a PUT. */
  Uni<?> carryOver(Resource former, String newEtag) {
    return sql.rows(
        "update dav_properties set etag = $3 where path = $1 and etag = $2",
        DavPaths.key(former.name()),
        former.etag(),
        newEtag);
  }

  /** Gives the destination those of the source, and if {@code deep} those of all in it. */
  Uni<?> copy(Name from, Name to, boolean deep) {
    String key = DavPaths.key(from);
    return removeFrom(to)
        .chain(
            () ->
                sql.rows(
                    "insert into dav_properties select $3 || substr(path, length($1) + 1), etag, properties from dav_properties where "
                        + BELOW
                        + " and ($4 or path = $1) on conflict do nothing",
                    key,
                    Locks.end(key),
                    DavPaths.key(to),
                    deep));
  }

  Uni<?> removeFrom(Name name) {
    return sql.rows(
        "delete from dav_properties where " + BELOW,
        DavPaths.key(name),
        Locks.end(DavPaths.key(name)));
  }

  private static List<Element> current(Row row, Resource resource) {
    return row.getString("etag").equals(resource.etag())
        ? Element.parse(row.getString("properties").getBytes(UTF_8)).children()
        : List.of();
  }
}
