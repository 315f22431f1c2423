package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Presence;
import dev.countersign.cp.settings.Site;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.service.http.Query;
import dev.countersign.service.http.RequestIds;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.MalformedName;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.InstantSource;

/**
 * The S3 front door: {@code /s3/ACCOUNT/BUCKET/KEY}, and {@code /BUCKET/KEY} for a signed request.
 */
@Singleton
class S3Routes {
  private static final String PREFIX = "/s3/";

  private final S3Keys keys;
  private final BucketRequests buckets;
  private final KeyRequests objects;
  private final MultipartRequests multiparts;
  private final Subresources subresources;
  private final Presence presence;
  private final InstantSource clock;

  S3Routes(
      S3Keys keys,
      BucketRequests buckets,
      KeyRequests objects,
      MultipartRequests multiparts,
      Subresources subresources,
      Presence presence,
      InstantSource clock) {
    this.keys = keys;
    this.buckets = buckets;
    this.objects = objects;
    this.multiparts = multiparts;
    this.subresources = subresources;
    this.presence = presence;
    this.clock = clock;
  }

  void register(@Observes Router router) {
    RawRoutes.admitting(Audience.AS_ACCESS_DECIDES, router)
        .intercept(S3Routes::isOurs, this::handle, S3Answers::refuse);
  }

  /** A signed request that a proxy asks about is meant for the service behind that proxy. */
  private static boolean isOurs(HttpServerRequest request) {
    String path = requireNonNullElse(request.path(), "");
    return path.startsWith(PREFIX)
        || (path.startsWith("/")
            && UnverifiedSignature.isIn(request)
            && !path.startsWith(Site.CHECK_PATH));
  }

  private Uni<?> handle(RoutingContext context) {
    HttpServerRequest request = context.request();
    context.response().putHeader("x-amz-request-id", RequestIds.of(request));
    Dates.stampOnAnswer(context, clock);
    Query query = Query.of(request);
    UnverifiedSignature claim = UnverifiedSignature.read(request.headers(), query);
    return keys.open(claim.accessKeyId(), claim.sessionToken())
        .chain(key -> handleSigned(context, query, claim, key));
  }

  private Uni<?> handleSigned(
      RoutingContext context, Query query, UnverifiedSignature claim, S3Keys.Key key) {
    HttpServerRequest request = context.request();
    Name name = nameOf(request.path(), key);
    Signatures signatures = new Signatures(claim, key.secret());
    signatures.checkRequest(request.method().name(), request.path(), query, request.headers());
    claim.checkTime(clock.instant());
    MultiMap headers = withHoisted(request.headers(), query);
    SupportedFeatures.checkHeaders(headers);
    // The signature has proved that the sender holds the secret that goes with these hashes.
    return keys.identify(context, key)
        .chain(
            caller ->
                dispatch(new S3Request(context, name, query, headers, claim, signatures, caller)));
  }

  private Uni<?> dispatch(S3Request request) {
    Owner.checkHeaders(request);
    return answer(request).onFailure(NoSuchObject.class).call(() -> checkBucket(request));
  }

  /** A store does not say why an object is missing, but S3 tells a missing bucket apart. */
  private Uni<?> checkBucket(S3Request request) {
    boolean copies = request.header(S3Request.COPY_SOURCE).isPresent();
    return presence.checkContainer(
        request.caller(), copies ? CopySource.of(request).name() : request.name());
  }

  private Uni<?> answer(S3Request request) {
    if (request.query().has("uploads") || request.query().has("uploadId")) {
      return multiparts.handle(request);
    }
    return subresources
        .handle(request)
        .orElseGet(
            () -> request.name().isObject() ? objects.handle(request) : buckets.handle(request));
  }

  private static Name nameOf(String path, S3Keys.Key key) {
    if (!path.startsWith(PREFIX) && key.account().isEmpty()) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "these credentials name no account, so the endpoint must end in /s3/ACCOUNT");
    }
    try {
      return path.startsWith(PREFIX)
          ? Name.parse(Name.decode(path.substring(PREFIX.length())))
          : Name.within(key.account(), Name.decode(path));
    } catch (Failure badName) {
      // A name that is well formed, and still refused, is too long.
      throw (badName instanceof MalformedName ? S3Error.INVALID_ARGUMENT : S3Error.KEY_TOO_LONG)
          .exception(badName.detail());
    }
  }

  private static MultiMap withHoisted(MultiMap sent, Query query) {
    MultiMap headers = MultiMap.caseInsensitiveMultiMap().addAll(sent);
    for (String name : query.names()) {
      if (name.matches("(?i)x-amz-.*")) {
        if (!name.matches("[\\w.-]+")) {
          throw S3Error.INVALID_ARGUMENT.exception(
              "a parameter that starts with x-amz- must be a header's name");
        }
        headers.set(
            name,
            MetadataHeaders.wire(
                MetadataHeaders.text(name, MetadataHeaders.wire(query.get(name).strip()))));
      }
    }
    return headers;
  }
}
