package dev.countersign.cp.door.s3.versions;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Operation;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.door.s3.Subresource;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Versions;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/** A bucket's versioning, and the listing of its versions. */
@Singleton
class VersioningRequests implements Subresource {
  private final Access access;
  private final Versions versions;

  VersioningRequests(Access access, Versions versions) {
    this.access = access;
    this.versions = versions;
  }

  @Override
  public List<S3Operation> operations() {
    return List.of(
        S3Operation.onBucket("GET", "versioning").needs(Operation.LIST, this::get),
        S3Operation.onBucket("PUT", "versioning").needs(Operation.MANAGE, this::put),
        S3Operation.onBucket("GET", "versions")
            .withOptions(
                "prefix",
                "delimiter",
                "key-marker",
                "version-id-marker",
                "max-keys",
                "encoding-type")
            .handledBy(this::list));
  }

  private Uni<?> get(S3Request request, Permit permit) {
    return versions
        .versioning(permit, request.name())
        .map(VersioningXml::ofStatus)
        .invoke(status -> S3Answers.send(request.context(), VersioningXml.STATUS, status));
  }

  private Uni<?> put(S3Request request, Permit permit) {
    return request
        .xml(VersioningXml.STATUS, VersioningXml.MAX_BYTES)
        .map(VersioningXml::statusChange)
        .chain(change -> versions.configure(permit, request.name(), change))
        .invoke(() -> request.end(200));
  }

  private Uni<?> list(S3Request request) {
    VersionListing listing = new VersionListing(request);
    Name prefix = request.name().withObject(listing.query().prefix());
    return access
        .require(request.caller(), Operation.LIST, prefix)
        .chain(permit -> versions.list(permit, request.name(), listing.query()))
        .map(listing::result)
        .invoke(parts -> S3Answers.send(request.context(), "ListVersionsResult", parts));
  }
}
