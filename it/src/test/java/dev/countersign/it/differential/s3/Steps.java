package dev.countersign.it.differential.s3;

import dev.countersign.it.differential.s3.Side.Known;
import dev.countersign.it.support.Checksums;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.CopyObjectResponse;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.DeleteObjectResponse;
import software.amazon.awssdk.services.s3.model.DeleteObjectsResponse;
import software.amazon.awssdk.services.s3.model.DeletedObject;
import software.amazon.awssdk.services.s3.model.ObjectAttributes;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.PutObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.Tag;

/**
 * Random requests over a few names, so that they meet each other's objects. Where MinIO would end
 * up holding other data than S3, no request asks for that; docs/s3-compatibility.md lists those.
 */
final class Steps {
  private static final String[] KEYS = {"a", "b c", "d/1", "d/2", "d/e/é", "f+%&<"};
  private static final String[] BODIES = {"", "one", "0123456789"};

  private final Random random;
  private final String plain;
  private final String versioned;
  private final String missing;

  /** Each step comes as often as it is listed. */
  private final List<Supplier<Step>> kinds =
      List.of(
          this::put,
          this::put,
          this::put,
          this::put,
          this::get,
          this::get,
          this::head,
          this::copy,
          this::copy,
          this::delete,
          this::deleteSeveral,
          this::list,
          this::listOldStyle,
          this::listVersions,
          this::tags,
          this::tags,
          this::attributes,
          this::multipart,
          this::multipart,
          this::multipart);

  Steps(long seed, String prefix) {
    random = new Random(seed);
    plain = prefix + "-plain";
    versioned = prefix + "-versioned";
    missing = prefix + "-missing";
  }

  Stream<Step> setUp() {
    return Stream.of(
        Step.of(side -> side.s3.createBucket(it -> it.bucket(plain)), "CreateBucket"),
        Step.of(side -> side.s3.createBucket(it -> it.bucket(versioned)), "CreateBucket"),
        Step.of(
            side ->
                side.s3.putBucketVersioning(
                    it -> it.bucket(versioned).versioningConfiguration(on -> on.status("Enabled"))),
            "PutBucketVersioning"),
        Step.of(
            side -> {
              PutObjectResponse first =
                  side.s3.putObject(
                      it -> it.bucket(versioned).key("a"), RequestBody.fromString("1"));
              return remember(side, new Known(versioned, "a", null), first.versionId(), first);
            },
            "PutObject"),
        start());
  }

  Step next() {
    return kinds.get(random.nextInt(kinds.size())).get();
  }

  private Step put() {
    Known name = name();
    String body = any(BODIES);
    String tags = rarely("k=v", "a=%2F", "k=1&k=2");
    String ifMatch = rarely(etag(), etag());
    String ifNoneMatch = ifMatch == null ? rarely("*") : null;
    String checksum = rarely("SHA256", "CRC32C");
    Map<String, String> metadata = metadata();
    return Step.of(
        side -> {
          boolean exists = (ifMatch != null || ifNoneMatch != null) && exists(side, name);
          PutObjectResponse answer =
              side.s3.putObject(
                  it ->
                      it.bucket(name.bucket())
                          .key(name.key())
                          .metadata(metadata)
                          .tagging(tags)
                          .ifMatch(exists ? ifMatch : null)
                          .ifNoneMatch(
                              exists || !name.bucket().equals(versioned) ? ifNoneMatch : null)
                          .checksumAlgorithm(checksum),
                  RequestBody.fromString(body));
          return remember(side, name, answer.versionId(), answer);
        },
        "PutObject",
        name,
        body,
        tags,
        labelled("ifMatch", ifMatch),
        ifNoneMatch,
        checksum);
  }

  private Step get() {
    Target target = target();
    String range = rarely("bytes=1-2", "bytes=-4", "bytes=2-", "bytes=50-");
    String ifMatch = rarely(etag(), "*");
    String ifNoneMatch = ifMatch == null ? rarely(etag(), "*") : null;
    return on(
        target,
        (side, it) ->
            side.s3.getObjectAsBytes(
                get ->
                    get.bucket(it.bucket())
                        .key(it.key())
                        .versionId(it.id())
                        .range(range)
                        .ifMatch(ifMatch)
                        .ifNoneMatch(ifNoneMatch)),
        "GetObject",
        range,
        labelled("ifMatch", ifMatch),
        labelled("ifNoneMatch", ifNoneMatch));
  }

  private Step head() {
    String range = rarely("bytes=1-2");
    return on(
        target(),
        (side, it) ->
            side.s3.headObject(
                head -> head.bucket(it.bucket()).key(it.key()).versionId(it.id()).range(range)),
        "HeadObject",
        range);
  }

  private Step attributes() {
    return on(
        target(),
        (side, it) ->
            side.s3.getObjectAttributes(
                get ->
                    get.bucket(it.bucket())
                        .key(it.key())
                        .versionId(it.id())
                        .objectAttributes(ObjectAttributes.E_TAG, ObjectAttributes.OBJECT_SIZE)),
        "GetObjectAttributes");
  }

  private Step copy() {
    Known to = new Known(any(plain, versioned), "copy " + random.nextInt(2), null);
    String directive = any("COPY", "REPLACE");
    String tags = rarely("copied=yes");
    String ifMatch = rarely(etag());
    Map<String, String> metadata = metadata();
    return on(
        target(),
        (side, from) -> {
          CopyObjectResponse answer =
              side.s3.copyObject(
                  it ->
                      it.sourceBucket(from.bucket())
                          .sourceKey(from.key())
                          .sourceVersionId(from.id())
                          .copySourceIfMatch(ifMatch)
                          .destinationBucket(to.bucket())
                          .destinationKey(to.key())
                          .metadataDirective(directive)
                          .metadata(metadata)
                          .contentType("text/x-copy")
                          .taggingDirective(tags == null ? null : "REPLACE")
                          .tagging(tags));
          return remember(side, to, answer.versionId(), answer);
        },
        "CopyObject",
        to,
        directive,
        tags,
        ifMatch);
  }

  private Step delete() {
    return on(
        target(),
        (side, it) -> {
          if (it.bucket().equals(versioned) && it.id() == null && !exists(side, it)) {
            return side.s3.getBucketVersioning(get -> get.bucket(versioned));
          }
          DeleteObjectResponse answer =
              side.s3.deleteObject(
                  delete -> delete.bucket(it.bucket()).key(it.key()).versionId(it.id()));
          return it.id() == null ? remember(side, it, answer.versionId(), answer) : answer;
        },
        "DeleteObject");
  }

  private Step deleteSeveral() {
    String bucket = any(plain, plain, missing);
    List<ObjectIdentifier> objects =
        Stream.of(any(KEYS), "never there")
            .map(key -> ObjectIdentifier.builder().key(key).build())
            .toList();
    boolean quiet = random.nextBoolean();
    return Step.of(
        side ->
            inOrder(
                side.s3.deleteObjects(
                    it ->
                        it.bucket(bucket).delete(delete -> delete.objects(objects).quiet(quiet)))),
        "DeleteObjects",
        bucket,
        objects,
        quiet);
  }

  private Step list() {
    Page page = page();
    return Step.of(
        side ->
            side.s3.listObjectsV2(
                it ->
                    it.bucket(page.bucket())
                        .prefix(page.prefix())
                        .delimiter(page.delimiter())
                        .startAfter(page.after())
                        .maxKeys(page.max())),
        "ListObjectsV2",
        page);
  }

  private Step listOldStyle() {
    Page page = page();
    return Step.of(
        side ->
            side.s3.listObjects(
                it ->
                    it.bucket(page.bucket())
                        .prefix(page.prefix())
                        .delimiter(page.delimiter())
                        .marker(page.after())
                        .maxKeys(page.max())),
        "ListObjects",
        page);
  }

  private Step listVersions() {
    Page page = page();
    return Step.of(
        side ->
            side.s3.listObjectVersions(
                it ->
                    it.bucket(page.bucket())
                        .prefix(page.prefix())
                        .delimiter(page.delimiter())
                        .maxKeys(page.max())),
        "ListObjectVersions",
        page);
  }

  private Step tags() {
    Tag tag = Tag.builder().key(any("k", "a +")).value(any("", "v")).build();
    return switch (random.nextInt(4)) {
      case 0 ->
          on(
              target(),
              (side, it) ->
                  side.s3.putObjectTagging(
                      put ->
                          put.bucket(it.bucket())
                              .key(it.key())
                              .versionId(it.id())
                              .tagging(tags -> tags.tagSet(tag))),
              "PutObjectTagging",
              tag);
      case 1 ->
          on(
              target(),
              (side, it) ->
                  side.s3.deleteObjectTagging(
                      delete -> delete.bucket(it.bucket()).key(it.key()).versionId(it.id())),
              "DeleteObjectTagging");
      default ->
          on(
              target(),
              (side, it) ->
                  side.s3.getObjectTagging(
                      get -> get.bucket(it.bucket()).key(it.key()).versionId(it.id())),
              "GetObjectTagging");
    };
  }

  private Step multipart() {
    return switch (random.nextInt(10)) {
      case 0, 1 -> start();
      case 2, 3, 4, 5 -> part();
      case 6, 7 -> complete();
      case 8 ->
          on(
              upload(),
              (side, it) ->
                  side.s3.listParts(
                      list -> list.bucket(it.bucket()).key(it.key()).uploadId(it.id())),
              "ListParts");
      default ->
          on(
              upload(),
              (side, it) ->
                  side.s3.abortMultipartUpload(
                      abort -> abort.bucket(it.bucket()).key(it.key()).uploadId(it.id())),
              "AbortMultipartUpload");
    };
  }

  private Step start() {
    Known name = new Known(any(plain, versioned), any(KEYS), null);
    String tags = rarely("parts=yes");
    Map<String, String> metadata = metadata();
    return Step.of(
        side -> {
          CreateMultipartUploadResponse answer =
              side.s3.createMultipartUpload(
                  it ->
                      it.bucket(name.bucket())
                          .key(name.key())
                          .contentType("text/x-parts")
                          .metadata(metadata)
                          .tagging(tags));
          side.uploads.add(new Known(name.bucket(), name.key(), answer.uploadId()));
          return answer;
        },
        "CreateMultipartUpload",
        name,
        tags);
  }

  private Step part() {
    int number = any(1, 1, 2);
    return on(
        upload(),
        (side, it) ->
            side.s3.uploadPart(
                part -> part.bucket(it.bucket()).key(it.key()).uploadId(it.id()).partNumber(number),
                RequestBody.fromString("part " + number)),
        "UploadPart",
        number);
  }

  private Step complete() {
    List<Integer> numbers = any(List.of(1), List.of(1), List.of(2), List.of(1, 2));
    List<CompletedPart> parts =
        numbers.stream()
            .map(
                n -> CompletedPart.builder().partNumber(n).eTag(Checksums.md5("part " + n)).build())
            .toList();
    return on(
        upload(),
        (side, it) -> {
          CompleteMultipartUploadResponse answer =
              side.s3.completeMultipartUpload(
                  complete ->
                      complete
                          .bucket(it.bucket())
                          .key(it.key())
                          .uploadId(it.id())
                          .multipartUpload(upload -> upload.parts(parts)));
          return remember(side, it, answer.versionId(), answer);
        },
        "CompleteMultipartUpload",
        numbers);
  }

  private record Page(String bucket, String prefix, String delimiter, String after, Integer max) {}

  private record Target(String text, Function<Side, Known> at) {}

  private interface Call {
    Object make(Side side, Known target);
  }

  private static Step on(Target target, Call call, Object... words) {
    return Step.of(
        side -> call.make(side, target.at().apply(side)),
        Step.of(null, words).text(),
        target.text());
  }

  private static Object remember(Side side, Known name, String version, Object answer) {
    Known made = new Known(name.bucket(), name.key(), version);
    if (version != null && !side.versions.contains(made)) {
      side.versions.add(made);
    }
    return answer;
  }

  private static boolean exists(Side side, Known name) {
    try {
      side.s3.headObject(head -> head.bucket(name.bucket()).key(name.key()));
      return true;
    } catch (S3Exception missing) {
      return false;
    }
  }

  /** S3 reports deletions in no fixed order. */
  private static Object inOrder(DeleteObjectsResponse answer) {
    return answer.toBuilder()
        .deleted(
            answer.deleted().stream().sorted(Comparator.comparing(DeletedObject::key)).toList())
        .build();
  }

  private Page page() {
    String prefix = rarely("d", "d/", "none");
    return new Page(
        name().bucket(),
        prefix,
        any("/", null),
        prefix == null ? rarely("a", "d/2") : null,
        rarely(1, 3));
  }

  private Known name() {
    return new Known(random.nextInt(20) == 0 ? missing : any(plain, versioned), any(KEYS), null);
  }

  /** A name, or now and then one of the last versions that were made. */
  private Target target() {
    Known name = random.nextInt(8) == 0 ? new Known(any(plain, versioned), "copy 0", null) : name();
    int back = random.nextInt(8);
    return random.nextInt(4) == 0
        ? new Target("version -" + back, side -> recent(side.versions, back))
        : new Target(name.toString(), side -> name);
  }

  private Target upload() {
    int back = any(0, 0, 0, 1);
    return new Target("upload -" + back, side -> recent(side.uploads, back));
  }

  private static Known recent(List<Known> known, int back) {
    return known.get(Math.max(0, known.size() - 1 - back));
  }

  private Map<String, String> metadata() {
    return any(Map.of(), Map.of("colour", "red"), Map.of("long", "v".repeat(400), "a_b", "c"));
  }

  private String etag() {
    return '"' + Checksums.md5(any(BODIES)) + '"';
  }

  private static String labelled(String label, String value) {
    return value == null ? null : label + "=" + value;
  }

  /** One of these, or most often null. */
  @SafeVarargs
  private <T> T rarely(T... choices) {
    return random.nextInt(4) == 0 ? any(choices) : null;
  }

  @SafeVarargs
  private <T> T any(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
