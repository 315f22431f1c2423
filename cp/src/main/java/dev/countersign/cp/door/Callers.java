package dev.countersign.cp.door;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.CredentialHashes;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.account.Meter;
import dev.countersign.cp.key.AccessKey;
import dev.countersign.cp.key.AccessKeys;
import dev.countersign.service.http.ClientAddress;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Identifies the caller at a front door, and counts the request to whoever pays for it. */
@Singleton
public class Callers {
  private final Access access;
  private final AccessKeys accessKeys;
  private final Meter meter;

  Callers(Access access, AccessKeys accessKeys, Meter meter) {
    this.access = access;
    this.accessKeys = accessKeys;
    this.meter = meter;
  }

  public Uni<Caller> identify(RoutingContext context, Credentials credentials) {
    return access.identify(credentials).invoke(caller -> bill(context, caller));
  }

  /** See {@link Access#unsafeIdentifyByHashes} for what the door must have checked. */
  public Uni<Caller> unsafeIdentifyByHashes(RoutingContext context, CredentialHashes hashes) {
    return access
        .unsafeIdentifyByHashes(ClientAddress.of(context.request()), hashes)
        .invoke(caller -> bill(context, caller));
  }

  /**
   * The door must have checked that the sender knows the key's secret. Empty if what the key stands
   * on has ended.
   */
  public Uni<Optional<Caller>> unsafeIdentifyByKey(RoutingContext context, AccessKey key) {
    return unsafeIdentifyByHashes(context, key.hashes())
        .map(caller -> Optional.of(caller).filter(key.hashes()::areAllValidFor))
        .invoke(caller -> caller.ifPresent(valid -> accessKeys.noteUse(key)));
  }

  /**
   * For an access key that comes as a user's name and a password. Fails with 401 if it is wrong.
   */
  public Uni<Caller> identify(RoutingContext context, AccessKey.Pair pair) {
    return accessKeys
        .find(pair)
        .map(key -> key.orElseThrow(AccessKeys::wrongPair))
        .chain(key -> unsafeIdentifyByKey(context, key))
        .map(caller -> caller.orElseThrow(AccessKeys::wrongPair));
  }

  /** See {@link Access#stranger}. */
  public Caller stranger(RoutingContext context) {
    Caller caller = access.stranger(ClientAddress.of(context.request()));
    bill(context, caller);
    return caller;
  }

  private void bill(RoutingContext context, Caller caller) {
    context.addEndHandler(ended -> count(context, caller));
  }

  private void count(RoutingContext context, Caller caller) {
    long bytesOut = context.response().bytesWritten();
    caller
        .user()
        .ifPresentOrElse(
            user -> meter.count(user, context.request().bytesRead(), bytesOut),
            () ->
                caller.publicAccount().ifPresent(account -> meter.countPublic(account, bytesOut)));
  }
}
