package dev.countersign.cp.door.s3.versions;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.s3.LockHeaders;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Operation;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.door.s3.Subresource;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Protections;
import dev.countersign.cp.objects.Versions;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/** A bucket's object lock, and the retention and the legal hold of one version. */
@Singleton
class ObjectLockRequests implements Subresource {
  private final Access access;
  private final Versions versions;
  private final Protections protections;

  ObjectLockRequests(Access access, Versions versions, Protections protections) {
    this.access = access;
    this.versions = versions;
    this.protections = protections;
  }

  @Override
  public List<S3Operation> operations() {
    return List.of(
        S3Operation.onBucket("GET", "object-lock").needs(Operation.LIST, this::getLock),
        S3Operation.onBucket("PUT", "object-lock").needs(Operation.MANAGE, this::putLock),
        onVersion("GET", "retention").needs(Operation.READ, this::getRetention),
        onVersion("PUT", "retention").handledBy(this::putRetention),
        onVersion("GET", "legal-hold").needs(Operation.READ, this::getLegalHold),
        onVersion("PUT", "legal-hold").handledBy(this::putLegalHold));
  }

  private static S3Operation.Route onVersion(String method, String selector) {
    return S3Operation.onObject(method, selector).withOptions(S3Request.VERSION_ID);
  }

  private Uni<?> getLock(S3Request request, Permit permit) {
    return versions
        .versioning(permit, request.name())
        .map(VersioningXml::ofLock)
        .invoke(lock -> S3Answers.send(request.context(), VersioningXml.LOCK, lock));
  }

  private Uni<?> putLock(S3Request request, Permit permit) {
    return request
        .xml(VersioningXml.LOCK, VersioningXml.MAX_BYTES)
        .map(VersioningXml::defaultRetention)
        .chain(rule -> versions.configure(permit, request.name(), former -> former.locked(rule)))
        .invoke(() -> request.end(200));
  }

  private Uni<?> getRetention(S3Request request, Permit permit) {
    return protections
        .of(permit, request.name(), request.versionId())
        .map(VersioningXml::ofRetention)
        .invoke(retention -> S3Answers.send(request.context(), VersioningXml.RETENTION, retention));
  }

  private Uni<?> putRetention(S3Request request) {
    boolean bypass = LockHeaders.bypassesGovernance(request);
    return access
        .require(request.caller(), List.of(Protections.needToRetain(request.name(), bypass)))
        .chain(permit -> retain(request, permit, bypass))
        .invoke(() -> request.end(200));
  }

  private Uni<?> retain(S3Request request, Permit permit, boolean bypass) {
    return request
        .xml(VersioningXml.RETENTION, VersioningXml.MAX_BYTES)
        .map(VersioningXml::retention)
        .chain(
            retention ->
                protections.retain(permit, request.name(), request.versionId(), retention, bypass));
  }

  private Uni<?> getLegalHold(S3Request request, Permit permit) {
    return protections
        .of(permit, request.name(), request.versionId())
        .map(VersioningXml::ofLegalHold)
        .invoke(hold -> S3Answers.send(request.context(), VersioningXml.LEGAL_HOLD, hold));
  }

  /** The body says what is needed. A caller who may do neither is refused before it is read. */
  private Uni<?> putLegalHold(S3Request request) {
    Name name = request.name();
    List<Need> either =
        List.of(Protections.needToHold(name, true), Protections.needToHold(name, false));
    return access
        .permitWhereMet(request.caller(), either)
        .call(
            permit ->
                either.stream().anyMatch(need -> permit.covers(need.operation(), name))
                    ? Uni.createFrom().voidItem()
                    : access.require(request.caller(), either))
        .chain(() -> request.xml(VersioningXml.LEGAL_HOLD, VersioningXml.MAX_BYTES))
        .map(VersioningXml::legalHold)
        .chain(held -> hold(request, held))
        .invoke(() -> request.end(200));
  }

  private Uni<?> hold(S3Request request, boolean held) {
    return access
        .require(request.caller(), List.of(Protections.needToHold(request.name(), held)))
        .chain(permit -> protections.hold(permit, request.name(), request.versionId(), held));
  }
}
