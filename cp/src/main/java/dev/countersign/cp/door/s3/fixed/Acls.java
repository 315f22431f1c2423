package dev.countersign.cp.door.s3.fixed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.s3.Owner;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.door.s3.S3Operation;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.door.s3.Subresource;
import dev.countersign.cp.door.s3.SupportedFeatures;
import dev.countersign.cp.objects.Presence;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/**
 * {@code ?acl}. Every ACL is private: it gives the account full control, and nobody else anything.
 * Guards alone let others in, so setting that ACL changes nothing, and any other is refused.
 */
@Singleton
class Acls implements Subresource {
  private static final String ROOT = "AccessControlPolicy";
  private static final String FULL_CONTROL = "FULL_CONTROL";
  private static final int MAX_BYTES = 64 * 1024;

  private final Presence presence;
  private final Reads reads;

  Acls(Presence presence, Reads reads) {
    this.presence = presence;
    this.reads = reads;
  }

  @Override
  public List<S3Operation> operations() {
    return List.of(
        S3Operation.onBucket("GET", "acl").needs(Operation.LIST, this::ofBucket),
        S3Operation.onBucket("PUT", "acl").needs(Operation.MANAGE, this::setOnBucket),
        S3Operation.onObject("GET", "acl")
            .withOptions(S3Request.VERSION_ID)
            .needs(Operation.READ, this::ofObject),
        S3Operation.onObject("PUT", "acl").needs(Operation.WRITE, this::setOnObject));
  }

  private Uni<?> ofBucket(S3Request request, Permit permit) {
    return presence.checkContainer(request.caller(), request.name()).invoke(() -> report(request));
  }

  private Uni<?> ofObject(S3Request request, Permit permit) {
    return reads
        .read(
            permit, request.name(), request.versionId(), Reads.View.JOINED, Uni.createFrom()::item)
        .invoke(() -> report(request));
  }

  private Uni<?> setOnBucket(S3Request request, Permit permit) {
    return presence.checkContainer(request.caller(), request.name()).call(() -> accept(request));
  }

  private Uni<?> setOnObject(S3Request request, Permit permit) {
    return presence.checkObject(request.caller(), request.name()).call(() -> accept(request));
  }

  private static void report(S3Request request) {
    ObjectNode owner = Owner.of(request.name());
    ObjectNode policy = Json.object().set("Owner", owner);
    policy
        .putObject("AccessControlList")
        .putObject("Grant")
        .<ObjectNode>set(
            "Grantee",
            Json.object()
                .put("@xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
                .put("@xsi:type", "CanonicalUser")
                .setAll(owner))
        .put("Permission", FULL_CONTROL);
    S3Answers.send(request.context(), ROOT, policy);
  }

  /** The door has already refused any header that asks for another ACL. */
  private static Uni<?> accept(S3Request request) {
    boolean inHeaders =
        request.header("x-amz-acl").or(() -> request.header(Owner.FULL_CONTROL)).isPresent();
    boolean hasBody = !request.header("Content-Length").orElse("0").equals("0");
    Uni<?> checked =
        inHeaders && !hasBody && request.header("Transfer-Encoding").isEmpty()
            ? Uni.createFrom().voidItem()
            : request
                .xml(ROOT, MAX_BYTES)
                .invoke(policy -> checkPrivate(policy, request.name().account()));
    return checked.invoke(() -> request.end(200));
  }

  static void checkPrivate(Element policy, String owner) {
    List<Element> grants =
        policy.all("AccessControlList").stream().flatMap(acl -> acl.children().stream()).toList();
    boolean isPrivate =
        !grants.isEmpty()
            && grants.stream().allMatch(grant -> givesAllTo(owner, grant))
            && policy.all("Owner").stream().allMatch(named -> hasId(named, owner));
    if (!isPrivate) {
      throw S3Error.NOT_IMPLEMENTED.exception(
          "the only ACL is the private one: " + SupportedFeatures.USE_GUARDS);
    }
  }

  private static boolean givesAllTo(String owner, Element grant) {
    return grant.text("Permission").strip().equals(FULL_CONTROL)
        && grant.all("Grantee").size() == 1
        && hasId(grant.all("Grantee").get(0), owner);
  }

  private static boolean hasId(Element user, String id) {
    return user.text("ID").strip().equals(id);
  }
}
