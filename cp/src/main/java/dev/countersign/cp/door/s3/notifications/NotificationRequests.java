package dev.countersign.cp.door.s3.notifications;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Operation;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.door.s3.Subresource;
import dev.countersign.cp.objects.events.NotificationRules;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/** GetBucketNotificationConfiguration and PutBucketNotificationConfiguration. */
@Singleton
class NotificationRequests implements Subresource {
  private final NotificationRules rules;

  NotificationRequests(NotificationRules rules) {
    this.rules = rules;
  }

  @Override
  public List<S3Operation> operations() {
    return List.of(
        S3Operation.onBucket("GET", "notification").needs(Operation.MANAGE, this::get),
        S3Operation.onBucket("PUT", "notification").needs(Operation.MANAGE, this::put));
  }

  private Uni<?> get(S3Request request, Permit permit) {
    return rules
        .get(permit, request.name())
        .map(NotificationXml::members)
        .invoke(members -> S3Answers.send(request.context(), NotificationXml.ROOT, members));
  }

  private Uni<?> put(S3Request request, Permit permit) {
    return request
        .xml(NotificationXml.ROOT, NotificationXml.MAX_BYTES)
        .chain(xml -> rules.put(permit, request.name(), NotificationXml.read(xml)))
        .invoke(() -> request.end(200));
  }
}
