package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.Presence;
import dev.countersign.cp.objects.Removals;
import dev.countersign.cp.objects.Versions;
import dev.countersign.cp.settings.S3Domain;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.PercentCoding;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;

/** Requests for the list of buckets, and for one bucket. */
@Singleton
class BucketRequests {
  private final Access access;
  private final Containers containers;
  private final Deletes deletes;
  private final Removals removals;
  private final Versions versions;
  private final InstantSource clock;
  private final Presence presence;

  BucketRequests(
      Access access,
      Containers containers,
      Deletes deletes,
      Removals removals,
      Versions versions,
      InstantSource clock,
      Presence presence) {
    this.access = access;
    this.containers = containers;
    this.deletes = deletes;
    this.removals = removals;
    this.versions = versions;
    this.clock = clock;
    this.presence = presence;
  }

  Uni<?> handle(S3Request request) {
    if (request.name().isAccount()) {
      return listBuckets(request);
    }
    if (request.method().equals("GET")) {
      return get(request);
    }
    if (request.method().equals("POST") && request.query().has("delete")) {
      return presence
          .checkContainer(request.caller(), request.name())
          .call(new BatchDelete(request, deletes, removals)::run);
    }
    SupportedFeatures.only(request);
    return switch (request.method()) {
      case "HEAD" -> requireBucket(request).invoke(() -> request.end(200));
      case "PUT" -> create(request);
      case "DELETE" ->
          access
              .require(request.caller(), Operation.MANAGE, request.name())
              .chain(permit -> deletes.delete(permit, request.name()))
              .invoke(() -> request.end(204));
      default -> throw SupportedFeatures.method(request);
    };
  }

  private Uni<?> get(S3Request request) {
    if (request.query().has("location")) {
      SupportedFeatures.only(request, "location");
      // No bucket has a region, and that is what an empty answer says.
      return requireBucket(request)
          .invoke(() -> S3Answers.send(request.context(), "LocationConstraint", Json.object()));
    }
    KeyListing listing = new KeyListing(request);
    return access
        .require(
            request.caller(), Operation.LIST, request.name().withObject(listing.query().prefix()))
        .chain(permit -> containers.listObjects(permit, request.name(), listing.query()))
        .invoke(
            entries ->
                S3Answers.send(
                    request.context(),
                    "ListBucketResult",
                    listing.result(entries, clock.instant())));
  }

  private Uni<?> listBuckets(S3Request request) {
    if (!request.method().equals("GET")) {
      throw SupportedFeatures.method(request);
    }
    SupportedFeatures.only(request, "prefix", "max-buckets", "continuation-token");
    int max =
        Math.max(
            1,
            request.number("max-buckets", ListingQuery.MAX_LIMIT - 1, ListingQuery.MAX_LIMIT - 1));
    ListingQuery query =
        new ListingQuery(
            request.query().get("prefix"),
            "",
            KeyListing.markerOf(request),
            "",
            max + 1,
            false,
            false);
    return access
        .require(request.caller(), Operation.LIST, request.name())
        .chain(permit -> containers.listContainers(permit, request.name(), query))
        .invoke(
            entries ->
                S3Answers.send(
                    request.context(),
                    "ListAllMyBucketsResult",
                    buckets(request.name().account(), entries, max)));
  }

  private static ObjectNode buckets(String account, List<Entry> entries, int max) {
    ObjectNode result = Json.object().set("Owner", Owner.of(Name.ofAccount(account)));
    ArrayNode buckets = result.putObject("Buckets").putArray("Bucket");
    entries.stream()
        .limit(max)
        .forEach(
            entry ->
                buckets
                    .addObject()
                    .put("Name", entry.name())
                    .put("CreationDate", S3Answers.time(((Entry.OfContainer) entry).modified())));
    return entries.size() > max
        ? result.put("ContinuationToken", KeyListing.continuation(entries.get(max - 1).name()))
        : result;
  }

  /**
   * Tools create a bucket before they write to it. So whoever can see that it exists is told so,
   * even if they may not create it.
   */
  private Uni<?> create(S3Request request) {
    Name bucket = request.name();
    return access
        .permitWhereMet(
            request.caller(),
            List.of(new Need(Operation.LIST, bucket), new Need(Operation.MANAGE, bucket)))
        .call(permit -> refuseIfOnlyVisible(permit, bucket))
        .chain(() -> access.require(request.caller(), Operation.MANAGE, bucket))
        .call(() -> checkConfiguration(request))
        .chain(
            permit ->
                LockHeaders.locksNewBucket(request)
                    ? versions.putLockedContainer(permit, bucket)
                    : containers.put(permit, bucket, Map.of()))
        .invoke(
            () -> {
              request
                  .response()
                  .putHeader("Location", "/" + PercentCoding.encode(bucket.container()));
              request.end(200);
            });
  }

  /** Any other body is an object that was sent in virtual-hosted style, and would be lost. */
  private static Uni<?> checkConfiguration(S3Request request) {
    boolean hasBody =
        request.header("Transfer-Encoding").isPresent()
            || !request.header("Content-Length").orElse("0").equals("0");
    if (!hasBody) {
      return Uni.createFrom().voidItem();
    }
    return new S3Body(request, true)
        .xml("CreateBucketConfiguration")
        .onFailure(S3Exception.class)
        .transform(
            refusal ->
                S3Error.MALFORMED_XML.exception(
                    "the body is no valid CreateBucketConfiguration; for virtual-hosted style, the"
                        + " operator must add the domain to "
                        + S3Domain.SETTING));
  }

  private Uni<?> refuseIfOnlyVisible(Permit permit, Name bucket) {
    if (!permit.covers(Operation.LIST, bucket) || permit.covers(Operation.MANAGE, bucket)) {
      return Uni.createFrom().voidItem();
    }
    return containers
        .describe(permit, bucket, false)
        .onItem()
        .failWith(() -> S3Error.BUCKET_EXISTS.exception("the bucket exists"))
        .onFailure(NoSuchContainer.class)
        .recoverWithNull();
  }

  private Uni<?> requireBucket(S3Request request) {
    return access
        .require(request.caller(), Operation.LIST, request.name())
        .chain(permit -> containers.describe(permit, request.name(), false));
  }
}
