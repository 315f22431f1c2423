package dev.countersign.it.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.S3Door;
import java.util.List;
import java.util.Map;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.MultipartUpload;

/**
 * The part of a fixture that holds a multipart upload with its first part, an object that expires,
 * a WebDAV lock and metadata, in an account of their own.
 */
final class SavedUploads {
  static final String LOCAL_ACCOUNT = "local";
  static final String BUCKET = "saved-uploads";

  /** The least that a part which is not the last may have. */
  private static final String FIRST_PART = "0123456789abcde\n".repeat(5 << 16);

  private static final String KEY = "big.txt";
  private static final String EXPIRY = "4000000000";
  private static final String LOCK =
      "<lockinfo xmlns='DAV:'><lockscope><exclusive/></lockscope>"
          + "<locktype><write/></locktype></lockinfo>";

  private SavedUploads() {}

  static void fill(Account account, ObjectNode facts) {
    String notes = account.put("/" + BUCKET + "/notes.txt", "notes");
    account.asOwner().header("X-Delete-At", EXPIRY).post(notes).then().statusCode(202);
    for (Map.Entry<String, String> level :
        Map.of("Account", "", "Container", "/" + BUCKET).entrySet()) {
      account
          .asOwner()
          .header("X-%s-Meta-Team".formatted(level.getKey()), "finance")
          .post(account.path(level.getValue()))
          .then()
          .statusCode(204);
    }
    account.asOwner().body(LOCK).request("LOCK", davPath(account)).then().statusCode(200);
    try (S3Client s3 = S3Door.ofOwner(account).client()) {
      String id =
          s3.createMultipartUpload(
                  start ->
                      start
                          .bucket(BUCKET)
                          .key(KEY)
                          .contentType("text/x-big")
                          .metadata(Map.of("year", "2026")))
              .uploadId();
      uploadPart(s3, id, 1, FIRST_PART);
    }
    facts.put(keyFact(account.name()), account.owner().key());
  }

  static boolean isIn(JsonNode facts, String account) {
    return facts.has(keyFact(account));
  }

  /** Uploads and locks last for a while only, so the restored rows are dated to now. */
  static void renew(Cp cp) {
    cp.database().run("update uploads set started = now()");
    cp.database().run("update dav_locks set expires_at = now() + interval '1 hour'");
    for (String table : List.of("objects", "object_notes")) {
      cp.database()
          .run(
              "update %s set expires_at = now() + interval '7 days' from upload_parts where name = object"
                  .formatted(table));
    }
  }

  static void check(Cp cp, String name, JsonNode facts) {
    CpUser owner = cp.signIn(name + ":owner", facts.path(keyFact(name)).asText());
    Account account = new Account(cp, name, owner);
    account.asOwner().head(account.path("")).then().header("X-Account-Meta-Team", "finance");
    String container = account.path("/" + BUCKET);
    account.asOwner().head(container).then().header("X-Container-Meta-Team", "finance");
    account.asOwner().head(container + "/notes.txt").then().header("X-Delete-At", EXPIRY);
    account.asOwner().body("new".getBytes(UTF_8)).put(davPath(account)).then().statusCode(423);

    try (S3Client s3 = S3Door.ofOwner(account).client()) {
      finishUpload(s3);
      ResponseBytes<GetObjectResponse> whole =
          s3.getObjectAsBytes(get -> get.bucket(BUCKET).key(KEY));
      assertThat(whole.asUtf8String().equals(FIRST_PART + "end")).as("the parts, joined").isTrue();
      assertThat(whole.response().contentType()).isEqualTo("text/x-big");
      assertThat(whole.response().metadata()).isEqualTo(Map.of("year", "2026"));
    }
  }

  private static void finishUpload(S3Client s3) {
    List<MultipartUpload> uploads = s3.listMultipartUploads(list -> list.bucket(BUCKET)).uploads();
    assertThat(uploads).extracting(MultipartUpload::key).containsExactly(KEY);
    String id = uploads.get(0).uploadId();
    uploadPart(s3, id, 2, "end");
    List<CompletedPart> parts =
        s3.listParts(list -> list.bucket(BUCKET).key(KEY).uploadId(id)).parts().stream()
            .map(
                part ->
                    CompletedPart.builder().partNumber(part.partNumber()).eTag(part.eTag()).build())
            .toList();
    s3.completeMultipartUpload(
        done -> done.bucket(BUCKET).key(KEY).uploadId(id).multipartUpload(all -> all.parts(parts)));
  }

  private static void uploadPart(S3Client s3, String id, int number, String text) {
    s3.uploadPart(
        part -> part.bucket(BUCKET).key(KEY).uploadId(id).partNumber(number),
        RequestBody.fromString(text));
  }

  private static String davPath(Account account) {
    return "/dav/%s/%s/notes.txt".formatted(account.name(), BUCKET);
  }

  private static String keyFact(String account) {
    return account + "_owner_key";
  }
}
