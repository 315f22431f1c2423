package dev.countersign.it.stress;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.BareAcp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Duration;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

/**
 * For each row of docs/limits.md, a request whose one input has a given size, and the status that
 * it gets.
 */
final class Probes {
  private final Cp cp = Cp.shared();
  private final Acp acp = Acp.shared();
  private final Account account = cp.newAccount();
  private final String container = account.container("c");
  private final String object = account.put("/c/o", "x".repeat(200));
  private final Policy policy = acp.newPolicy();
  private final S3Door s3 = S3Door.ofOwner(account);
  private final Map<String, LongFunction<Integer>> byInput = new LinkedHashMap<>();

  Probes() {
    addShared();
    addGuards();
    addRecalls();
    addObjects();
    addDoors();
    addUsers();
    addPolicies();
    byInput.putAll(new ScimProbes().byInput());
    byInput.putAll(new TagAndLifecycleProbes(cp.newAccount()).byInput());
  }

  Map<String, LongFunction<Integer>> byInput() {
    return byInput;
  }

  private void addShared() {
    byInput.put(
        "request line, bytes", n -> atCp(padded("GET /info?", n - " HTTP/1.1".length()), ""));
    byInput.put(
        "all headers of a request, bytes",
        n -> {
          try (RawHttp http = cp.raw()) {
            return http.send(
                    "GET /info HTTP/1.1\r\nHost: a\r\n"
                        + padded("X: ", n - "Host: a".length())
                        + "\r\n\r\n")
                .read()
                .status();
          }
        });
    byInput.put("entries on a page of a JSON list", n -> atAcp("GET /users?limit=" + n, ""));
    byInput.put(
        "body of a CP's JSON route, bytes",
        n ->
            atCp(
                "POST /tokens",
                spaced("{\"operation\": \"read\", \"path\": \"" + object + "\"}", n)));
    byInput.put(
        "tokens in a request",
        n ->
            cp.statusOf(
                "GET " + object,
                "",
                "X-Auth-Token: " + "t,".repeat((int) n - 1) + account.owner().session()));
    byInput.put(
        "name of an account or a CP user",
        n -> operator("users/" + x(n), "{\"key\": \"long enough\"}"));
    byInput.put("key of a CP user", n -> operator("users/u", "{\"key\": \"" + x(n) + "\"}"));
    byInput.put(
        "form that anyone but an owner posts, bytes",
        n -> cp.statusOf("POST /.well-known/countersign-return", padded("state=s&x=", n)));
    byInput.put(
        "owner's form at the CP, bytes",
        n -> submit(cp, PageSession.ofOwner(account), "/files/" + account.name() + "/c/?guard", n));
    byInput.put(
        "owner's form at the ACP, bytes",
        n -> submit(acp, PageSession.of(acp, acp.admin()), "/console" + policy.path(), n));
    byInput.put(
        "depth of JSON",
        n -> {
          String nested = "[".repeat((int) n - 2) + "]".repeat((int) n - 2);
          String jwk = acp.key().toJwk().toString().replace("{", "{\"use\": " + nested + ", ");
          return askForGrant("{\"token\": \"t\", \"cp\": " + jwk + "}");
        });
  }

  private void addGuards() {
    String key = acp.key().toJwk().toString();
    BiFunction<String, String, String> rule =
        (uri, keys) ->
            "{\"policy\": \"%s\", \"keys\": [%s], \"allow\": {\"read\": [1]}}".formatted(uri, keys);
    Function<String, String> guard = rules -> "{\"rules\": [" + rules + "]}";
    String plain = guard.apply(rule.apply(policy.uri(), key));
    String put = "PUT " + account.guardPath("/g");
    byInput.put("body of a guard, bytes", n -> atCp(put, spaced(plain, n)));
    byInput.put(
        "rules of a guard",
        n -> atCp(put, guard.apply(each(n, i -> rule.apply(policy.uri() + i, key)))));
    byInput.put(
        "keys of a guard's rule",
        n ->
            atCp(
                put,
                guard.apply(
                    rule.apply(
                        policy.uri(),
                        each(
                            n,
                            i -> SigningKey.generate(Algorithm.EDDSA).verifyingKey().toJwk())))));
    byInput.put(
        "URI of a policy",
        n -> atCp(put, guard.apply(rule.apply(padded("https://acp.example/", n), key))));
    byInput.put(
        "name of an access key", n -> atCp("POST /access-keys", "{\"name\": \"" + x(n) + "\"}"));
    byInput.put("depth of a guarded folder", n -> atCp(put + "/" + "f/".repeat((int) n), plain));
  }

  private void addRecalls() {
    BareAcp signer = BareAcp.create();
    byInput.put(
        "body of a recall, bytes",
        n -> atCp("POST /recalls", spaced(signer.recallOfAll(cp, 1), n)));
    byInput.put("tokens in a recall", n -> atCp("POST /recalls", recallOf(n)));
  }

  /** Our own signer refuses to pass the limit, so the JDK signs this one. */
  private String recallOf(long tokens) {
    KeyPair key =
        Testbed.unchecked(() -> KeyPairGenerator.getInstance("Ed25519").generateKeyPair());
    String pem =
        "-----BEGIN PUBLIC KEY-----\n%s\n-----END PUBLIC KEY-----\n"
            .formatted(Base64.getEncoder().encodeToString(key.getPublic().getEncoded()));
    String header =
        "{\"alg\": \"EdDSA\", \"jwk\": %s, \"typ\": \"countersign-recall\"}"
            .formatted(VerifyingKey.parse(pem).toJwk());
    String payload =
        "{\"cp\": \"%s\", \"policy\": \"%s\", \"serial\": 1, \"tokens\": [%s]}"
            .formatted(
                cp.key().thumbprint(),
                policy.uri(),
                each(tokens, i -> '"' + Secrets.sha256("t" + i) + '"'));
    String signed =
        Base64Url.encode(header.getBytes(UTF_8)) + "." + Base64Url.encode(payload.getBytes(UTF_8));
    return Testbed.unchecked(
        () -> {
          Signature signature = Signature.getInstance("Ed25519");
          signature.initSign(key.getPrivate());
          signature.update(signed.getBytes(UTF_8));
          return signed + "." + Base64Url.encode(signature.sign());
        });
  }

  private void addObjects() {
    String put = "PUT " + container + "/new";
    byInput.put("name of a container, bytes", n -> atCp("PUT " + account.path("/" + x(n)), ""));
    byInput.put("name of an object, bytes", n -> atCp("PUT " + container + "/" + x(n), ""));
    byInput.put(
        "object in one request, bytes",
        n -> {
          try (Owner owner = new Owner(account)) {
            return owner
                .begin("PUT", "/c/huge", "Content-Length: " + n, "Expect: 100-continue")
                .read()
                .status();
          }
        });
    byInput.put(
        "entries of metadata",
        n -> atCp(put, "", each(n, i -> "X-Object-Meta-" + i + ": v").split(",", -1)));
    byInput.put(
        "name of a metadata entry, bytes", n -> atCp(put, "", "X-Object-Meta-" + x(n) + ": v"));
    byInput.put("value of a metadata entry, bytes", n -> atCp(put, "", "X-Object-Meta-A: " + x(n)));
    byInput.put(
        "all metadata, bytes",
        n ->
            atCp(
                put,
                "",
                each(
                        32,
                        i ->
                            "X-Object-Meta-%02d: %s"
                                .formatted(i, x(n / 32 - 2 + (i == 0 ? n % 32 : 0))))
                    .split(",", -1)));
    byInput.put("other stored header, bytes", n -> atCp(put, "", "Content-Disposition: " + x(n)));
    byInput.put("entries of a Swift listing", n -> atCp("GET " + container + "?limit=" + n, ""));
    byInput.put(
        "ranges in a request",
        n -> atCp("GET " + object, "", "Range: bytes=" + each(n, i -> 2 * i + "-" + 2 * i)));
    byInput.put(
        "objects in a static manifest",
        n ->
            atCp(
                put + "?multipart-manifest=put", "[" + each(n, i -> "{\"path\": \"/c/o\"}") + "]"));
    byInput.put(
        "static manifest, bytes",
        n -> atCp(put + "?multipart-manifest=put", spaced("[{\"path\": \"/c/o\"}]", n)));
    byInput.put(
        "depth of nested manifests",
        n -> {
          LongStream.rangeClosed(1, n)
              .forEach(
                  i ->
                      atCp(
                          "PUT " + container + "/m" + i + "?multipart-manifest=put",
                          "[{\"path\": \"/c/" + (i == 1 ? "o" : "m" + (i - 1)) + "\"}]"));
          return atCp("GET " + container + "/m" + n, "");
        });
    byInput.put(
        "segments of a large object",
        n -> {
          atCp(put, "", "X-Object-Manifest: " + seeded(n) + "/s");
          return atCp("HEAD " + container + "/new", "");
        });
    byInput.put(
        "names in a bulk delete",
        n -> atCp("POST " + container + "?bulk-delete", "absent\n".repeat((int) n)));
    byInput.put(
        "bulk delete, bytes",
        n -> atCp("POST " + container + "?bulk-delete", spaced("absent\n", n)));
  }

  private void addDoors() {
    String dav = "/dav/" + account.name();
    String lock = "<lockinfo xmlns='DAV:'><lockscope><shared/></lockscope></lockinfo>";
    byInput.put(
        "keys in an S3 batch delete",
        n ->
            atS3(
                    "POST",
                    "/c?delete",
                    "<Delete>" + "<Object><Key>k</Key></Object>".repeat((int) n) + "</Delete>")
                .status());
    byInput.put(
        "XML body of an S3 request, bytes",
        n ->
            atS3("POST", "/c?delete", spaced("<Delete><Object><Key>k</Key></Object></Delete>", n))
                .status());
    byInput.put(
        "version id in an S3 request", n -> atS3("DELETE", "/c/o?versionId=" + x(n), "").status());
    byInput.put(
        "XML body for versioning or object lock, bytes", n -> putDefaultRetention("Days", 1, n));
    byInput.put(
        "all metadata through S3, bytes",
        n ->
            Signed.of(cp, s3, "PUT", "/c/meta", Map.of("x-amz-meta-a", x(n - 1)), "")
                .send()
                .status());
    byInput.put(
        "body of an S3 ACL, bytes",
        n -> atS3("PUT", "/c?acl", spaced(atS3("GET", "/c?acl", "").body(), n)).status());
    byInput.put("default retention, days", n -> putDefaultRetention("Days", n, 1000));
    byInput.put("default retention, years", n -> putDefaultRetention("Years", n, 1000));
    byInput.put(
        "XML body that completes an S3 upload, bytes",
        n -> complete(startUpload(), 1, xml -> spaced(xml, n)));
    byInput.put("number of an S3 part", n -> putPart(startUpload(), n).status());
    byInput.put(
        "parts of an S3 upload together, bytes", n -> complete(startUpload(), n, xml -> xml));
    byInput.put(
        "unfinished uploads in an account",
        n -> {
          cp.database().run("delete from uploads where account = ?", account.name());
          cp.database()
              .run(
                  "insert into uploads select gen_random_uuid(), ?, 'c', 'p', 'h', '', '{}', now() from generate_series(2, ?)",
                  account.name(),
                  n);
          int status = atS3("POST", "/c/p?uploads", "").status();
          cp.database().run("delete from uploads where account = ?", account.name());
          return status;
        });
    byInput.put("life of a presigned URL, seconds", n -> cp.statusOf("GET " + presigned(n), ""));
    byInput.put(
        "properties of a WebDAV resource, bytes",
        n ->
            toStoredSize(
                n,
                "select octet_length(properties) from dav_properties where path = ?",
                (name, text) ->
                    atCp(
                        "PROPPATCH /dav/" + name,
                        "<propertyupdate xmlns='DAV:'><set><prop><a xmlns='urn:a'>"
                            + text
                            + "</a></prop></set></propertyupdate>")));
    byInput.put(
        "owner of a lock, bytes",
        n ->
            toStoredSize(
                n,
                "select octet_length(owner) from dav_locks where path = ?",
                (name, text) ->
                    atCp(
                        "LOCK /dav/" + name,
                        lock.replace("</lockinfo>", "<owner>" + text + "</owner></lockinfo>"))));
    byInput.put(
        "XML body of a WebDAV request, bytes",
        n ->
            atCp(
                "PROPFIND " + dav + "/c/o",
                spaced("<propfind xmlns='DAV:'><allprop/></propfind>", n)));
    byInput.put(
        "depth of XML",
        n ->
            atCp(
                "PROPFIND " + dav + "/c/o",
                "<propfind xmlns='DAV:'><allprop/>"
                    + "<a>".repeat((int) n - 1)
                    + "</a>".repeat((int) n - 1)
                    + "</propfind>"));
    byInput.put(
        "conditions in an If header",
        n -> atCp("PUT " + dav + "/c/new", "", "If: (" + "Not <a:b> ".repeat((int) n) + ")"));
    byInput.put(
        "locks in a container",
        n -> {
          String locked = Testbed.unique("locked");
          account.container(locked);
          cp.database()
              .run(
                  "insert into dav_locks select gen_random_uuid(), ?, false, false, false, '', now() + interval '1 minute' from generate_series(2, ?)",
                  account.name() + "/" + locked + "/other/",
                  n);
          return atCp("LOCK " + dav + "/" + locked + "/o", lock);
        });
    byInput.put(
        "objects in a folder that one request changes",
        n -> atCp("LOCK " + dav + "/" + seeded(n) + "/", lock));
  }

  private void addUsers() {
    String put = "PUT /users/" + Testbed.unique("user");
    byInput.put("body of a user, bytes", n -> atAcp(put, spaced("{}", n)));
    byInput.put(
        "name of a user, a group or an attribute",
        n -> atAcp(put, "{\"groups\": [\"" + x(n) + "\"]}"));
    byInput.put("password", n -> atAcp(put, "{\"password\": \"" + x(n) + "\"}"));
    byInput.put(
        "groups of a local user",
        n -> atAcp(put, "{\"groups\": [" + each(n, i -> "\"" + i + "\"") + "]}"));
    byInput.put(
        "attributes of a user",
        n ->
            atAcp(
                put,
                "{\"groups\": [], \"attributes\": {" + each(n, i -> "\"" + i + "\": 1") + "}}"));
    byInput.put(
        "entries of an attribute's list",
        n -> atAcp(put, "{\"attributes\": {\"a\": [" + each(n, i -> i) + "]}}"));
    byInput.put(
        "text of an attribute", n -> atAcp(put, "{\"attributes\": {\"a\": \"" + x(n) + "\"}}"));
    byInput.put(
        "days that an API key lasts",
        n ->
            atAcp(
                "POST /users/" + acp.newUser().name() + "/keys",
                "{\"name\": \"k\", \"days\": " + n + "}"));
    byInput.put("hours that an invitation lasts", n -> invite("{\"hours\": " + n + "}"));
    byInput.put(
        "mail address",
        n -> invite("{\"email\": \"" + "a".repeat((int) n - 12) + "@example.org\"}"));
    byInput.put(
        "body of a request for an invitation, bytes", n -> invite(" ".repeat((int) n - 2) + "{}"));
    byInput.put(
        "API keys of a user",
        n -> {
          String user = acp.newUser().name();
          acp.database()
              .run(
                  "insert into api_keys select gen_random_uuid(), id, 'k', gen_random_uuid(), now() from users, generate_series(2, ?) where name = ?",
                  n,
                  user);
          return atAcp("POST /users/" + user + "/keys", "{\"name\": \"k\"}");
        });
    byInput.put(
        "users in an import",
        n ->
            atAcp(
                "POST /user-imports?dry_run", "name\n" + each(n, i -> "u" + i).replace(',', '\n')));
    byInput.put(
        "passwords in an import",
        n ->
            atAcp(
                "POST /user-imports?dry_run",
                "name;password\n" + each(n, i -> "u" + i + ";long enough").replace(',', '\n')));
    byInput.put(
        "rows of an import",
        n -> atAcp("POST /user-imports?dry_run", "name" + "\n---".repeat(Math.toIntExact(n))));
    byInput.put(
        "columns of an import",
        n -> atAcp("POST /user-imports?dry_run", "name" + ",x".repeat(Math.toIntExact(n - 1))));
    byInput.put("import, bytes", n -> atAcp("POST /user-imports?dry_run", spaced("name\nu", n)));
  }

  private void addPolicies() {
    Function<String, Integer> rules =
        text -> atAcp("PUT " + policy.path(), "{\"rules\": [" + text + "]}");
    String jwk = acp.key().toJwk().toString();
    byInput.put(
        "body of a policy, bytes",
        n -> atAcp("PUT " + policy.path(), spaced("{\"rules\": []}", n)));
    byInput.put(
        "name or contact of a policy",
        n ->
            atAcp(
                "PUT " + policy.path(),
                "{\"rules\": [], \"name\": \"%1$s\", \"contact\": \"%1$s\"}".formatted(x(n))));
    byInput.put(
        "CPs that a policy lists",
        n ->
            atAcp(
                "PUT " + policy.path(),
                "{\"rules\": [], \"cps\": ["
                    + each(n, i -> "\"" + Secrets.sha256("" + i) + "\"")
                    + "]}"));
    byInput.put(
        "names in the as_written list of a policy",
        n ->
            atAcp(
                "PUT " + policy.path(),
                "{\"rules\": [], \"as_written\": [" + each(n, i -> "\"n" + i + "\"") + "]}"));
    byInput.put(
        "rules of a policy", n -> rules.apply(each(n, i -> "{\"everyone\": true, \"level\": 1}")));
    byInput.put(
        "names in a rule's list",
        n -> rules.apply("{\"level\": 1, \"users\": [" + each(n, i -> "\"" + i + "\"") + "]}"));
    byInput.put("level", n -> rules.apply("{\"everyone\": true, \"level\": " + n + "}"));
    byInput.put(
        "lifetime, seconds",
        n -> rules.apply("{\"everyone\": true, \"level\": 1, \"lifetime\": " + n + "}"));
    byInput.put(
        "conditions of a policy",
        n -> rules.apply(each(n, i -> "{\"when\": \"true\", \"level\": 1}")));
    byInput.put(
        "text of a condition",
        n -> rules.apply("{\"when\": \"" + spaced("true", n) + "\", \"level\": 1}"));
    byInput.put(
        "partners of a policy",
        n ->
            rules.apply(
                each(
                    n,
                    i ->
                        "{\"level\": 1, \"partner\": {\"policy\": \"https://a.example/p%d\", \"levels\": [1], \"keys\": [%s]}}"
                            .formatted(i, jwk))));
    byInput.put(
        "body of a request for a grant, bytes",
        n -> askForGrant(spaced("{\"token\": \"t\", \"cp\": " + jwk + "}", n)));
    byInput.put("token", n -> askForGrant("{\"token\": \"" + x(n) + "\", \"cp\": " + jwk + "}"));
  }

  private static int submit(Server<?> server, PageSession page, String target, long bytes) {
    return server.statusOf(
        "POST " + target, padded(page.csrfField() + "&do=add&x=", bytes), page.cookieHeader());
  }

  /** AWS's signer refuses to pass the limit, which the CP checks before the signature. */
  private int putDefaultRetention(String unit, long count, long bytes) {
    String bucket = "/" + Testbed.unique("locked");
    atS3("PUT", bucket + "?x-amz-bucket-object-lock-enabled=true", "");
    String rule = "<Mode>GOVERNANCE</Mode><%s>%d</%1$s>".formatted(unit, count);
    String body =
        "<ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled><Rule><DefaultRetention>"
            + rule
            + "</DefaultRetention></Rule></ObjectLockConfiguration>";
    return atS3("PUT", bucket + "?object-lock", spaced(body, bytes)).status();
  }

  private String presigned(long seconds) {
    long signed = Math.min(seconds, Duration.ofDays(7).toSeconds());
    try (S3Presigner presigner = s3.presigner()) {
      return presigner
          .presignGetObject(
              sign ->
                  sign.signatureDuration(Duration.ofSeconds(signed))
                      .getObjectRequest(get -> get.bucket("c").key("o")))
          .url()
          .getFile()
          .replace("X-Amz-Expires=" + signed, "X-Amz-Expires=" + seconds);
    }
  }

  /** These limits count the XML as it is stored, so a first request shows what its tags take. */
  private int toStoredSize(
      long bytes, String sizeQuery, BiFunction<String, String, Integer> store) {
    String name = account.put("/c/" + Testbed.unique("dav"), "").substring("/v1/".length());
    assertThat(store.apply(name, "x")).isLessThan(400);
    long tags = cp.database().number(sizeQuery, name + "/") - 1;
    return store.apply(name, x(bytes - tags));
  }

  /** A container of so many empty objects, as rows alone. */
  private String seeded(long count) {
    String name = Testbed.unique("seeded");
    account.container(name);
    cp.database()
        .run(
            """
        insert into objects (container_id, name, blob, size, crc32c, etag, modified, content_type, headers)
        select id, 's' || n, gen_random_uuid(), 0, 0, md5(''), now(), 'text/plain', '{}' from containers, generate_series(1, ?) n where name = ?""",
            count,
            name);
    return name;
  }

  void removeSeeded() {
    cp.database()
        .run(
            "delete from objects where container_id in (select id from containers where account = ? and name like 'seeded%')",
            account.name());
  }

  private int askForGrant(String body) {
    return atAcp(
        "POST " + acp.newPolicy(Map.of("everyone", true, "level", 1)).path() + "/grants", body);
  }

  private String startUpload() {
    return atS3("POST", "/c/p?uploads", "").body().replaceAll("(?s).*<UploadId>|</UploadId>.*", "");
  }

  private RawHttp.Answer putPart(String upload, long number) {
    return atS3("PUT", "/c/p?partNumber=" + number + "&uploadId=" + upload, "x");
  }

  /** The part's row claims the size, since no test can store so many bytes. */
  private int complete(String upload, long bytes, UnaryOperator<String> padded) {
    String etag = putPart(upload, 1).header("ETag");
    cp.database().run("update upload_parts set size = ? where upload = ?", bytes, upload);
    String parts =
        "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>%s</ETag></Part></CompleteMultipartUpload>";
    return atS3("POST", "/c/p?uploadId=" + upload, padded.apply(parts.formatted(etag))).status();
  }

  private RawHttp.Answer atS3(String method, String target, String body) {
    return Signed.of(cp, s3, method, target, Map.of(), body).send();
  }

  private int operator(String within, String body) {
    return cp.statusOf(
        "PUT /admin/accounts/" + account.name() + "/" + within,
        body,
        "Authorization: Bearer " + cp.operatorSecret());
  }

  private int atCp(String line, String body, String... headers) {
    return cp.statusOf(
        line,
        body,
        Stream.concat(Stream.of(headers), Stream.of("X-Auth-Token: " + account.owner().session()))
            .toArray(String[]::new));
  }

  private int invite(String body) {
    return atAcp("POST /users/" + acp.newUser().name() + "/invitation", body);
  }

  private int atAcp(String line, String body) {
    return acp.statusOf(line, body, "Authorization: Bearer " + acp.admin().session());
  }

  private static String each(long count, LongFunction<Object> entry) {
    return LongStream.range(0, count)
        .mapToObj(entry)
        .map(Object::toString)
        .collect(Collectors.joining(","));
  }

  private static String x(long length) {
    return "x".repeat((int) length);
  }

  private static String padded(String start, long length) {
    return start + x(length - start.length());
  }

  private static String spaced(String start, long length) {
    return start + " ".repeat((int) length - start.length());
  }
}
