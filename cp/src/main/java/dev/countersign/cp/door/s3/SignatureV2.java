package dev.countersign.cp.door.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.Text;
import dev.countersign.service.http.Query;
import dev.countersign.service.secret.Hmac;
import io.vertx.core.MultiMap;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * AWS Signature Version 2. Its signers cover only the parameters on a list of theirs. The CP turns
 * that round: every parameter must be covered, but for the few that cannot change the operation.
 *
 * @param time when a presigned URL expires, in seconds since 1970; or else the request's date
 */
record SignatureV2(
    String accessKeyId, String sessionToken, String signature, String time, boolean isPresigned)
    implements UnverifiedSignature {
  private static final String SESSION_TOKEN = "x-amz-security-token";
  private static final Pattern HEADER = Pattern.compile("AWS +([^: ]+):(\\S+)");

  /** Signed headers, which boto3 repeats in a link's query. */
  private static final List<String> CONTENT_HEADERS = List.of("content-md5", "content-type");

  private static final List<String> OF_A_LINK =
      List.of("AWSAccessKeyId", "Expires", "Signature", "content-md5", "content-type");

  /** No signer covers these. They choose a page of a listing, and how it is written. */
  private static final Set<String> PAGING =
      Set.of(
          "x-id",
          "list-type",
          "encoding-type",
          "delimiter",
          "fetch-owner",
          "marker",
          "start-after",
          "continuation-token",
          "key-marker",
          "version-id-marker",
          "upload-id-marker",
          "part-number-marker",
          "max-keys",
          "max-uploads",
          "max-parts",
          "max-buckets");

  /** Nor do they cover this, so the holder of a link could drop it and list more. */
  private static final String LISTING_PREFIX = "prefix";

  /** Values are signed unescaped, so one could swallow the signed parameter that follows it. */
  private static final Pattern HIDDEN_PARAMETER = Pattern.compile("&[a-z][A-Za-z-]*(=|&|$)");

  static SignatureV2 ofLink(Query query, MultiMap headers) {
    if (!query.has("Signature") || !query.get("Expires").matches("[0-9]{1,12}")) {
      throw S3Error.ACCESS_DENIED.exception(
          "a presigned URL needs Signature, and Expires in seconds since 1970");
    }
    String sessionToken =
        query.names().stream()
            .filter(SESSION_TOKEN::equalsIgnoreCase)
            .map(query::get)
            .findFirst()
            .orElseGet(() -> header(headers, SESSION_TOKEN));
    // Some signers leave the pluses of base64 unescaped.
    String signature = query.get("Signature").replace(' ', '+');
    return new SignatureV2(
        query.get("AWSAccessKeyId"), sessionToken, signature, query.get("Expires"), true);
  }

  static SignatureV2 ofHeader(String authorization, MultiMap headers) {
    Matcher parts = HEADER.matcher(authorization);
    if (!parts.matches()) {
      throw S3Error.INVALID_ARGUMENT.exception("Authorization must be AWS KEY:SIGNATURE");
    }
    String date = header(headers, headers.contains("x-amz-date") ? "x-amz-date" : "Date");
    return new SignatureV2(
        parts.group(1), header(headers, SESSION_TOKEN), parts.group(2), date, false);
  }

  /** The text has one character for each byte. */
  static String sign(String secret, String text) {
    return Base64.getEncoder()
        .encodeToString(Hmac.sha1(secret.getBytes(UTF_8), text.getBytes(ISO_8859_1)));
  }

  @Override
  public void checkTime(Instant now) {
    if (isPresigned) {
      if (now.isAfter(Instant.ofEpochSecond(Long.parseLong(time)))) {
        throw UnverifiedSignature.expired();
      }
    } else if (Duration.between(date(), now).abs().compareTo(MAX_SKEW) > 0) {
      throw UnverifiedSignature.skewed();
    }
  }

  @Override
  public Verified verify(SentRequest request, String secret, String keyAccount) {
    Query query = isPresigned ? request.query().without(OF_A_LINK) : request.query();
    checkParameters(query);
    MultiMap headers = headersOf(request);
    String before = request.method() + "\n" + canonicalHeaders(headers);
    String after = canonicalQuery(query);
    String signed =
        resources(request.address())
            .filter(resource -> Secrets.equal(signature, sign(secret, before + resource + after)))
            .findFirst()
            .orElseThrow(SignatureV2::mismatch);
    if (!namesAccount(signed, request.address())) {
      request.address().requireAccountOf(keyAccount);
    }
    String hash = requireNonNullElse(headers.get(Signatures.CONTENT_HASH), Signatures.UNSIGNED);
    return new Verified(
        query, headers, new S3Payload(hash, isPresigned, Optional.empty(), Optional.empty()));
  }

  @Override
  public String toString() {
    return "a signature of version 2";
  }

  private Instant date() {
    // The day of the week adds nothing, and some clients get it wrong.
    String text = time.replaceFirst("^\\w+, *", "").replaceFirst("UTC$", "GMT");
    try {
      Instant date = Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(text));
      if (date.isBefore(Instant.EPOCH)) {
        throw noDate();
      }
      return date;
    } catch (DateTimeException e) {
      throw noDate();
    }
  }

  private void checkParameters(Query query) {
    if (query.repeatsAName()) {
      throw S3Error.INVALID_ARGUMENT.exception("a query parameter stands twice");
    }
    if (isPresigned && !query.get(LISTING_PREFIX).isEmpty()) {
      throw S3Error.ACCESS_DENIED.exception(
          "Signature Version 2 does not cover a listing's prefix; presign with Version 4");
    }
    for (String name : covered(query)) {
      if (!name.matches("[\\w-]+") || HIDDEN_PARAMETER.matcher(query.get(name)).find()) {
        throw S3Error.ACCESS_DENIED.exception(
            "Signature Version 2 cannot tell %s from two parameters; sign with Version 4"
                .formatted(Text.abridged(name)));
      }
    }
  }

  private MultiMap headersOf(SentRequest request) {
    MultiMap headers = request.hoistedHeaders();
    for (String name : CONTENT_HEADERS) {
      if (isPresigned && request.query().has(name) && !headers.contains(name)) {
        headers.set(name, request.asHeader(name));
      }
    }
    return headers;
  }

  private String canonicalHeaders(MultiMap headers) {
    Stream<String> date = Stream.of(isPresigned || !headers.contains("x-amz-date") ? time : "");
    Stream<String> amz =
        headers.names().stream()
            .filter(SentRequest::isAmz)
            .map(name -> name.toLowerCase(Locale.ROOT))
            .distinct()
            .sorted()
            .map(name -> name + ":" + header(headers, name));
    return Stream.of(CONTENT_HEADERS.stream().map(name -> header(headers, name)), date, amz)
        .flatMap(lines -> lines)
        .collect(joining("\n", "", "\n"));
  }

  private static String canonicalQuery(Query query) {
    List<String> names = covered(query);
    return names.isEmpty()
        ? ""
        : names.stream()
            .map(name -> query.get(name).isEmpty() ? name : name + "=" + query.get(name))
            .map(MetadataHeaders::wire)
            .collect(joining("&", "?", ""));
  }

  /** Parameters that start with {@code x-amz-} are covered as headers. */
  private static List<String> covered(Query query) {
    return query.names().stream()
        .filter(name -> !PAGING.contains(name) && !name.equals(LISTING_PREFIX))
        .filter(name -> !SentRequest.isAmz(name))
        .sorted()
        .toList();
  }

  /**
   * The ways in which signers write this address: with the endpoint's path or without, as it was
   * sent or encoded anew, and a bucket with a slash or without.
   */
  private static Stream<String> resources(S3Address address) {
    Stream<String> whole = Stream.of(address.path()).filter(path -> namesAccount(path, address));
    // A bucket named s3 would read as the start of a path that names an account.
    Stream<String> inAccount =
        Stream.of(address.resource().isEmpty() ? "/" : address.resource())
            .filter(resource -> !resource.startsWith(Endpoints.PREFIX));
    return Stream.concat(whole, inAccount)
        .flatMap(path -> Stream.of(path, PercentCoding.encodePath(Name.decode(path))))
        .flatMap(path -> address.isBucket() ? withAndWithoutSlash(path) : Stream.of(path))
        .distinct();
  }

  private static Stream<String> withAndWithoutSlash(String path) {
    String bare = path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
    return Stream.of(bare, bare + "/");
  }

  /** Whether the text is the whole of a path of the form {@code /s3/ACCOUNT/...}. */
  private static boolean namesAccount(String text, S3Address address) {
    return text.startsWith(Endpoints.PREFIX)
        && address.path().length() > address.resource().length();
  }

  private static String header(MultiMap headers, String name) {
    return headers.getAll(name).stream().map(String::trim).collect(joining(","));
  }

  private static S3Exception noDate() {
    return S3Error.ACCESS_DENIED.exception("a signed request needs a valid Date or x-amz-date");
  }

  private static S3Exception mismatch() {
    return S3Error.SIGNATURE_MISMATCH.exception(
        "the signature of the request is not the one that its key gives; with Signature Version 2"
            + " it must cover Content-Type and each parameter that chooses the operation");
  }
}
