package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.s3.VersionCalls.Reached;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What a copy must ask for in order to be stored as its source is. S3 gives a copy, even one onto
 * itself, the bucket's defaults. A retention or a legal hold stays with its version.
 */
record InheritedHeaders(S3Link s3) {
  static final String ENCRYPTION = "x-amz-server-side-encryption";

  private static final List<String> AS_THEY_ARE =
      List.of(
          ENCRYPTION,
          ENCRYPTION + "-aws-kms-key-id",
          ENCRYPTION + "-bucket-key-enabled",
          ENCRYPTION + "-context",
          "x-amz-storage-class",
          "x-amz-website-redirect-location");

  /** For a copy by S3, which takes the tags along by itself. These name the source, too. */
  Uni<Map<String, String>> forCopy(ObjectInfo source, Name destination) {
    return head(source)
        .chain(
            head ->
                of(head.reply(), source.name(), destination)
                    .invoke(
                        headers ->
                            headers.put(
                                "x-amz-copy-source",
                                S3Link.path(source.name())
                                    + RemoteStores.query(head.parameters()))));
  }

  /** For a copy whose bytes pass through the CP. */
  Uni<Map<String, String>> forUpload(ObjectInfo source, Name destination) {
    return head(source)
        .chain(
            head ->
                of(head.reply(), source.name(), destination)
                    .call(headers -> addTags(headers, source.name(), head)));
  }

  private Uni<Reached> head(ObjectInfo source) {
    return new VersionCalls(s3)
        .send("HEAD", source, call -> call)
        .invoke(
            head -> {
              Reply reply = head.reply();
              if (reply.status() == 404
                  || !RemoteStores.version(s3.succeeded(reply).header("ETag"))
                      .equals(source.handle())) {
                throw new ObjectChanged();
              }
            });
  }

  private Uni<Map<String, String>> of(Reply head, Name source, Name destination) {
    Map<String, String> headers = new TreeMap<>();
    AS_THEY_ARE.forEach(name -> headers.put(name, head.header(name)));
    headers.values().removeIf(String::isEmpty);
    Uni<Map<String, String>> kept = Uni.createFrom().item(headers);
    Name bucket = destination.containerName();
    return bucket.equals(source.containerName())
        ? kept
        : kept.call(() -> yieldToBucketsKey(headers, bucket));
  }

  /**
   * AWS reports AES256 for any object without a KMS key. Asking for that would override the KMS key
   * that the destination's bucket has as its default.
   */
  private Uni<?> yieldToBucketsKey(Map<String, String> headers, Name bucket) {
    if (!"AES256".equals(headers.get(ENCRYPTION))) {
      return Uni.createFrom().voidItem();
    }
    return s3.send("GET", bucket, Map.of("encryption", ""))
        .invoke(
            reply -> {
              if (defaultsToKms(reply)) {
                headers.keySet().removeIf(name -> name.startsWith(ENCRYPTION));
              }
            });
  }

  private static boolean defaultsToKms(Reply encryption) {
    return S3Replies.parse(encryption)
        .flatMap(configuration -> configuration.first("Rule"))
        .flatMap(rule -> rule.first("ApplyServerSideEncryptionByDefault"))
        .filter(standard -> standard.text("SSEAlgorithm").startsWith("aws:kms"))
        .isPresent();
  }

  private Uni<?> addTags(Map<String, String> headers, Name source, Reached head) {
    boolean mayLackTags = head.reply().number("x-amz-tagging-count") == 0;
    return s3.send("GET", source, head.parametersWith("tagging"))
        .map(
            reply ->
                mayLackTags && Set.of(400, 403, 404, 405, 501).contains(reply.status())
                    ? ""
                    : asQuery(s3.result(reply, "Tagging")))
        .invoke(
            tags -> {
              if (!tags.isEmpty()) {
                headers.put("x-amz-tagging", tags);
              }
            });
  }

  private static String asQuery(Element tagging) {
    return tagging.all("TagSet").stream()
        .flatMap(set -> set.all("Tag").stream())
        .map(
            tag ->
                PercentCoding.encode(tag.text("Key"))
                    + "="
                    + PercentCoding.encode(tag.text("Value")))
        .collect(Collectors.joining("&"));
  }
}
