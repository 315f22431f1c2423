package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.protocol.Text;
import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * What an S3 request may not ask for. Clients gain new headers all the time, so an unknown one is
 * ignored, and only one that is known to promise something is refused.
 */
public final class SupportedFeatures {
  /** Why ACLs and bucket policies are refused. */
  public static final String USE_GUARDS =
      "only guards decide access here, so set a guard instead; a public guard opens a name to all";

  /** Headers that ask for what the CP does not do, but for the values that ask for nothing. */
  private record Unkept(Pattern names, Pattern harmlessValues, String reason) {
    Unkept(String names, String harmlessValues, String reason) {
      this(Pattern.compile("x-amz-(" + names + ")"), Pattern.compile(harmlessValues), reason);
    }

    boolean refuses(String name, String value) {
      return names.matcher(name).matches()
          && !value.isBlank()
          && !harmlessValues.matcher(value).matches();
    }
  }

  private static final List<Unkept> UNKEPT =
      List.of(
          new Unkept("acl", "private|bucket-owner-(full-control|read)", USE_GUARDS),
          new Unkept("grant-(?!full-control$).*", "", USE_GUARDS),
          new Unkept("if-match-initiated-time", "", "an abort takes no condition"),
          new Unkept("(copy-source-)?server-side-encryption.*", "", "the CP does not encrypt"),
          new Unkept("storage-class", "STANDARD", "the only storage class is STANDARD"),
          new Unkept("website-redirect-location", "", "a bucket is not a website"),
          new Unkept("write-offset-bytes", "", "an object cannot be appended to"),
          new Unkept("checksum-(md5|xxhash.*)", "", "this checksum is not verified"),
          new Unkept("rename-source.*", "", "copy the object and delete it instead"),
          new Unkept("mfa", "", "the CP knows no person, and so no second factor"));

  /** The parameters by which a read asks S3 for something else than a listing or an object. */
  private static final Pattern SELECTORS =
      Pattern.compile(
          "abac|accelerate|acl|analytics|annotation.*|attributes|cors|encryption|intelligent-tiering"
              + "|inventory|legal-hold|lifecycle|location|logging|metadata(Configuration|Table)"
              + "|metrics|notification|object-lock|ownershipControls|partNumber|policy(Status)?"
              + "|publicAccessBlock|replication|requestPayment|retention|session|tagging|torrent"
              + "|uploadId|uploads|versionId|versioning|versions|website");

  private static final String ENCRYPTION = "x-amz-server-side-encryption";
  private static final Pattern CANNED_ACLS =
      Pattern.compile(
          "private|public-read(-write)?|(aws-exec|authenticated|bucket-owner)-read"
              + "|bucket-owner-full-control|log-delivery-write");

  private SupportedFeatures() {}

  static void checkHeaders(MultiMap headers) {
    checkMakesSense(headers);
    for (Map.Entry<String, String> header : headers) {
      String name = header.getKey().toLowerCase(Locale.ROOT);
      for (Unkept promise : UNKEPT) {
        if (promise.refuses(name, header.getValue())) {
          throw S3Error.NOT_IMPLEMENTED.exception(
              "%s is not supported: %s".formatted(Text.abridged(name), promise.reason()));
        }
      }
    }
  }

  /**
   * Refuses a query whose other parameters than these may ask for another operation. A read ignores
   * an unknown one, such as a page adds to get past a cache. A write cannot, since it would store
   * the body of an unknown operation in place of the object.
   */
  public static void only(S3Request request, String... parameters) {
    Query query = request.query();
    for (String name : query.names()) {
      boolean harmless =
          name.equals("x-id")
              || (request.method().matches("GET|HEAD") && !SELECTORS.matcher(name).matches())
              || name.toLowerCase(Locale.ROOT).startsWith("x-amz-")
              || (name.equals("versionId") && query.get(name).equals("null"));
      if (!harmless && !List.of(parameters).contains(name)) {
        throw S3Error.NOT_IMPLEMENTED.exception(
            "%s with ?%s is not supported".formatted(request.method(), Text.abridged(name)));
      }
    }
  }

  public static S3Exception method(S3Request request) {
    return S3Error.NOT_IMPLEMENTED.exception(
        Text.abridged(request.method()) + " is not supported here");
  }

  /** What S3 itself would refuse is the client's mistake, and not something that the CP lacks. */
  private static void checkMakesSense(MultiMap headers) {
    String acl = requireNonNullElse(headers.get("x-amz-acl"), "");
    if (!acl.isEmpty() && !CANNED_ACLS.matcher(acl).matches()) {
      throw S3Error.INVALID_ARGUMENT.exception("x-amz-acl names no canned ACL");
    }
    String method = requireNonNullElse(headers.get(ENCRYPTION), "");
    if (!method.matches("|AES256|aws:(kms(:dsse)?|fsx)")
        || (!method.isEmpty() && headers.contains(ENCRYPTION + "-customer-algorithm"))
        || (!method.startsWith("aws:kms") && headers.contains(ENCRYPTION + "-aws-kms-key-id"))) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "the headers name no one method of encryption, and the CP does not encrypt");
    }
  }
}
