package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.DeleteObjectsResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.MetadataDirective;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.model.Tag;
import software.amazon.awssdk.services.s3.model.TaggingDirective;

/** Conditional changes and tags through the doors, on the local store. */
class ConditionsAndTagsIT {
  private final String bucket = Testbed.unique("b");
  private Account account;
  private S3Client s3;

  Stores.Kind store() {
    return Stores.Kind.LOCAL;
  }

  @BeforeEach
  void makeBucket() {
    account = Stores.account(store());
    s3 = S3Door.ofOwner(account).client();
    s3.createBucket(request -> request.bucket(bucket));
  }

  @AfterEach
  void close() {
    s3.close();
  }

  @Test
  void aCompletionAndACopyAreConditionalAndCarryTags() {
    String single = put("o", "a=1");
    assertRefused("PreconditionFailed", () -> uploadInParts("o", "\"other\""));
    String joined = uploadInParts("o", single);
    assertThat(tagsOf("o")).isEqualTo(Map.of("in parts", "yes"));

    put("source", "b=2");
    assertRefused("PreconditionFailed", () -> copy("o", single, TaggingDirective.COPY));
    String copied = copy("o", joined, TaggingDirective.COPY);
    assertThat(tagsOf("o")).isEqualTo(Map.of("b", "2"));
    copy("o", copied, TaggingDirective.REPLACE);
    assertThat(tagsOf("o")).isEqualTo(Map.of("c", "3"));
    assertRefused("NoSuchKey", () -> copy("absent", copied, TaggingDirective.COPY));
  }

  @Test
  void eachKeyOfADeleteHasItsOwnConditions() {
    String etag = put("1", "");
    put("2", "");
    HeadObjectResponse head = head("1");
    assertRefused(
        "PreconditionFailed",
        () -> s3.deleteObject(delete -> delete.bucket(bucket).key("1").ifMatchSize(9L)));
    List<ObjectIdentifier> keys =
        List.of(
            ObjectIdentifier.builder()
                .key("1")
                .eTag(etag)
                .size(1L)
                .lastModifiedTime(head.lastModified())
                .build(),
            ObjectIdentifier.builder().key("2").eTag(etag).build(),
            ObjectIdentifier.builder().key("3").eTag("*").build());

    DeleteObjectsResponse answer =
        s3.deleteObjects(batch -> batch.bucket(bucket).delete(all -> all.objects(keys)));

    assertThat(answer.errors())
        .extracting(error -> error.key() + " " + error.code())
        .containsExactlyInAnyOrder("2 PreconditionFailed", "3 NoSuchKey");
    assertThat(s3.listObjectsV2(list -> list.bucket(bucket)).contents())
        .extracting(S3Object::key)
        .containsExactly("2");
  }

  @Test
  void tagsLeaveTheObjectAsItIsAndSurviveOtherDoors() {
    put("o", "a=1");
    HeadObjectResponse before = head("o");
    s3.putObjectTagging(
        put -> put.bucket(bucket).key("o").tagging(set -> set.tagSet(tag("x"), tag("y"))));
    assertThat(head("o").lastModified()).isEqualTo(before.lastModified());
    assertThat(head("o").tagCount()).isEqualTo(2);

    account
        .asOwner()
        .header("X-Object-Meta-Colour", "red")
        .post(account.path("/" + bucket + "/o"))
        .then()
        .statusCode(202);
    account
        .asOwner()
        .header("Destination", dav("p"))
        .request("MOVE", dav("o"))
        .then()
        .statusCode(201);
    assertThat(tagsOf("p")).containsOnlyKeys("x", "y");
    s3.deleteObjectTagging(delete -> delete.bucket(bucket).key("p"));
    assertThat(tagsOf("p")).isEmpty();
  }

  @Test
  void aBucketsTagsEndWithIt() {
    s3.putBucketTagging(put -> put.bucket(bucket).tagging(set -> set.tagSet(tag("team"))));
    assertThat(s3.getBucketTagging(get -> get.bucket(bucket)).tagSet())
        .containsExactly(tag("team"));
    s3.deleteBucket(delete -> delete.bucket(bucket));
    s3.createBucket(create -> create.bucket(bucket));
    assertRefused("NoSuchTagSet", () -> s3.getBucketTagging(get -> get.bucket(bucket)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"If-Match: %s", "If: ([%s])"})
  void aWebDavSaveLosesToAWriteThatLandsWhileItsBodyIsOnTheWay(String condition) {
    String etag = put("o", "");
    try (RawHttp http = account.cp().raw()) {
      http.head(
          "PUT " + dav("o"),
          WebDavIT.basic(account.owner().session()),
          condition.formatted(etag),
          "Content-Length: 4",
          "Expect: 100-continue");
      assertThat(http.readHead().status()).isEqualTo(100);
      account.put("/" + bucket + "/o", "quicker");
      assertThat(http.send("slow").read().status()).isEqualTo(412);
    }
    String[] header = condition.formatted(head("o").eTag()).split(": ", 2);
    account.asOwner().header(header[0], header[1]).delete(dav("o")).then().statusCode(204);
  }

  /** The object's content is its key. */
  private String put(String key, String tags) {
    return s3.putObject(
            put -> put.bucket(bucket).key(key).tagging(tags), RequestBody.fromString(key))
        .eTag();
  }

  private String uploadInParts(String key, String ifMatch) {
    String id =
        s3.createMultipartUpload(start -> start.bucket(bucket).key(key).tagging("in%20parts=yes"))
            .uploadId();
    String etag =
        s3.uploadPart(
                part -> part.bucket(bucket).key(key).uploadId(id).partNumber(1),
                RequestBody.fromString("part"))
            .eTag();
    CompletedPart part = CompletedPart.builder().partNumber(1).eTag(etag).build();
    return s3.completeMultipartUpload(
            end ->
                end.bucket(bucket)
                    .key(key)
                    .uploadId(id)
                    .ifMatch(ifMatch)
                    .multipartUpload(all -> all.parts(part)))
        .eTag();
  }

  private String copy(String key, String ifMatch, TaggingDirective directive) {
    return s3.copyObject(
            copy ->
                copy.sourceBucket(bucket)
                    .sourceKey("source")
                    .destinationBucket(bucket)
                    .destinationKey(key)
                    .ifMatch(ifMatch)
                    .metadataDirective(MetadataDirective.REPLACE)
                    .taggingDirective(directive)
                    .tagging("c=3"))
        .copyObjectResult()
        .eTag();
  }

  private HeadObjectResponse head(String key) {
    return s3.headObject(head -> head.bucket(bucket).key(key));
  }

  private Map<String, String> tagsOf(String key) {
    return s3.getObjectTagging(get -> get.bucket(bucket).key(key)).tagSet().stream()
        .collect(Collectors.toMap(Tag::key, Tag::value));
  }

  private String dav(String key) {
    return "/dav/" + account.name() + "/" + bucket + "/" + key;
  }

  private static Tag tag(String key) {
    return Tag.builder().key(key).value("v").build();
  }

  private static void assertRefused(String code, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            S3Exception.class,
            refusal -> assertThat(refusal.awsErrorDetails().errorCode()).isEqualTo(code));
  }
}
