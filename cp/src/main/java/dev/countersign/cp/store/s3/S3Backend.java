package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.noted.Backend;
import dev.countersign.cp.store.remote.Remote;
import dev.countersign.cp.xml.Element;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** An S3 endpoint, with a bucket for each container. */
public final class S3Backend implements Backend {
  private static final long MAX_COPY_BYTES = 5L << 30;

  private final BackendSettings settings;
  private final Outbound link;
  private final S3Link s3;
  private final S3Uploads uploads;

  public S3Backend(BackendSettings settings, Outbound link) {
    this.settings = settings;
    this.link = link;
    this.s3 = new S3Link(settings, link);
    this.uploads = new S3Uploads(s3);
  }

  @Override
  public Uni<Map<String, Instant>> containers() {
    return pages(Name.ofAccount(settings.account()), Map.of(), "ContinuationToken")
        .onItem()
        .transformToIterable(
            page -> page.first("Buckets").map(buckets -> buckets.all("Bucket")).orElse(List.of()))
        .collect()
        .in(
            HashMap::new,
            (found, bucket) ->
                Buckets.containerOf(bucket.text("Name"))
                    .ifPresent(
                        name -> found.put(name, Instant.parse(bucket.text("CreationDate")))));
  }

  @Override
  public Uni<Boolean> hasContainer(Name container) {
    return s3.send(s3.call("HEAD", container, Map.of()))
        .map(reply -> reply.status() != 404 && s3.succeeded(reply).isSuccess());
  }

  @Override
  public Uni<Boolean> makeContainer(Name container) {
    String region = settings.option("REGION");
    Payload place =
        region.equals("us-east-1")
            ? Payload.NONE
            : Payload.of(
                Xml.document(
                    "CreateBucketConfiguration",
                    xml -> Xml.members(xml, Json.object().put("LocationConstraint", region))));
    // In one region, making a bucket again would reset its ACL.
    return hasContainer(container)
        .chain(
            exists ->
                exists
                    ? Uni.createFrom().item(false)
                    : s3.send(s3.call("PUT", container, Map.of()).sending(place))
                        .map(
                            reply ->
                                !S3Link.code(reply).equals("BucketAlreadyOwnedByYou")
                                    && s3.succeeded(reply).isSuccess()));
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return s3.send(s3.call("DELETE", container, Map.of())).map(s3::succeeded).replaceWithVoid();
  }

  @Override
  public Multi<Item> list(Name container, String prefix, String after, boolean byFolder) {
    Map<String, String> parameters =
        new HashMap<>(
            Map.of(
                "list-type",
                "2",
                "encoding-type",
                "url",
                "prefix",
                prefix,
                "start-after",
                after,
                "delimiter",
                byFolder ? "/" : ""));
    parameters.values().removeIf(String::isEmpty);
    return pages(container, parameters, "NextContinuationToken")
        .onItem()
        .transformToIterable(S3Backend::items);
  }

  @Override
  public Uni<Optional<Item>> find(Name name) {
    return s3.send(s3.call("HEAD", name, Map.of()))
        .map(
            reply -> {
              if (reply.status() == 404) {
                return Optional.empty();
              }
              String version = Remote.version(s3.succeeded(reply).header("ETag"));
              return Optional.of(
                  new Item(
                      name.object(),
                      version,
                      reply.number("Content-Length"),
                      Remote.date(reply.header("Last-Modified")),
                      reply.header("x-amz-server-side-encryption").startsWith("aws:kms")
                          ? ""
                          : md5In(version),
                      Optional.of(S3Headers.attributes(reply))));
            });
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return Remote.read(
        link,
        object,
        ranges,
        headers -> s3.send(s3.call("GET", object.name(), Map.of()).with(headers).streamed()));
  }

  @Override
  public Uni<String> put(Name name, Upload upload, Function<String, Uni<?>> beforeVisible) {
    return uploads.put(name, upload).map(Remote::version);
  }

  @Override
  public Optional<Uni<String>> copy(ObjectInfo source, Name destination, Attributes attributes) {
    if (source.size() > MAX_COPY_BYTES) {
      return Optional.empty();
    }
    return Optional.of(
        s3.send(
                s3.call("PUT", destination, Map.of())
                    .with(S3Headers.of(attributes))
                    .with("x-amz-copy-source", S3Link.path(source.name()))
                    .with("x-amz-copy-source-if-match", '"' + source.version() + '"')
                    .with("x-amz-metadata-directive", "REPLACE"))
            .map(reply -> Remote.version(s3.result(reply).text("ETag")))
            .onFailure(StoreError.EXISTS::is)
            .transform(precondition -> StoreError.CHANGED.problem()));
  }

  @Override
  public Uni<String> update(ObjectInfo object, Attributes attributes) {
    return copy(object, object.name(), attributes)
        .orElseThrow(
            () ->
                new Problem(413, "this store cannot change the metadata of an object above 5 GiB"));
  }

  @Override
  public Uni<Void> delete(Name name, String version) {
    return s3.send(s3.call("DELETE", name, Map.of())).map(s3::succeeded).replaceWithVoid();
  }

  private Multi<Element> pages(Name name, Map<String, String> parameters, String tokenElement) {
    return Multi.createBy()
        .repeating()
        .uni(
            () -> new HashMap<>(parameters),
            query ->
                s3.send(s3.call("GET", name, query))
                    .map(s3::result)
                    .invoke(
                        page -> {
                          String token = page.text(tokenElement);
                          if (token.equals(query.put("continuation-token", token))) {
                            throw link.unexpected("a listing does not advance");
                          }
                        }))
        .whilst(page -> !page.text(tokenElement).isEmpty());
  }

  private static List<Item> items(Element page) {
    UnaryOperator<String> decode =
        key ->
            page.text("EncodingType").equals("url")
                ? PercentCoding.decode(key.replace('+', ' '))
                : key;
    return Stream.concat(
            page.all("CommonPrefixes").stream()
                .map(folder -> Item.folder(decode.apply(folder.text("Prefix")))),
            page.all("Contents").stream()
                .map(
                    object -> {
                      String version = Remote.version(object.text("ETag"));
                      return new Item(
                          decode.apply(object.text("Key")),
                          version,
                          Long.parseLong(object.text("Size")),
                          Instant.parse(object.text("LastModified")),
                          md5In(version),
                          Optional.empty());
                    }))
        .sorted(Comparator.comparing(Item::name, Name.ORDER))
        .toList();
  }

  /** The ETag of an object that was uploaded in parts has a suffix, and is no MD5. */
  private static String md5In(String etag) {
    return etag.matches("[0-9a-f]{32}") ? etag : "";
  }
}
