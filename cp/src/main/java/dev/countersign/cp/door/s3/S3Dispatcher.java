package dev.countersign.cp.door.s3;

import dev.countersign.cp.objects.Presence;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** Hands an authenticated request to whatever answers its operation. */
@Singleton
class S3Dispatcher {
  private final BucketRequests buckets;
  private final KeyRequests objects;
  private final MultipartRequests multiparts;
  private final Subresources subresources;
  private final Presence presence;

  S3Dispatcher(
      BucketRequests buckets,
      KeyRequests objects,
      MultipartRequests multiparts,
      Subresources subresources,
      Presence presence) {
    this.buckets = buckets;
    this.objects = objects;
    this.multiparts = multiparts;
    this.subresources = subresources;
    this.presence = presence;
  }

  Uni<?> dispatch(S3Request request) {
    SupportedFeatures.checkHeaders(request.headers());
    Owner.checkHeaders(request);
    return answer(request)
        .replaceWithVoid()
        .onFailure(NoSuchObject.class)
        .recoverWithUni(
            missing -> checkBucket(request).chain(() -> Uni.createFrom().failure(missing)));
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
}
