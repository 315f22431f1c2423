package dev.countersign.cp.door;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.CredentialHashes;
import dev.countersign.cp.access.Credentials;
import dev.countersign.cp.account.Meter;
import dev.countersign.service.http.ClientAddress;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;

/** Identifies the caller at a front door, and counts the request to its CP user. */
@Singleton
public class Callers {
  private final Access access;
  private final Meter meter;

  Callers(Access access, Meter meter) {
    this.access = access;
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

  private void bill(RoutingContext context, Caller caller) {
    caller
        .user()
        .ifPresent(
            user ->
                context.addEndHandler(
                    ended ->
                        meter.count(
                            user,
                            context.request().bytesRead(),
                            context.response().bytesWritten())));
  }
}
