package dev.countersign.cp.store.swift;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.ExpiringValue;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.time.InstantSource;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Calls within one Swift account, signed in anew when the session has ended. */
final class SwiftLink {
  private final Outbound link;
  private final ExpiringValue<SwiftSignIn.Session> sessions;
  private final PageSizes pageSizes = new PageSizes();

  SwiftLink(BackendSettings settings, Outbound link, InstantSource clock) {
    this.link = link;
    this.sessions =
        new ExpiringValue<>(
            clock, new SwiftSignIn(settings, link, clock, new SignInBackoff(clock))::signIn);
  }

  Uni<Reply> send(String method, String target) {
    return send(method, target, call -> call);
  }

  /** The target lies within the account. */
  Uni<Reply> send(String method, String target, UnaryOperator<Call> details) {
    return attempt(method, target, details, true);
  }

  Uni<Reply> head(Name container) {
    return send("HEAD", RemoteStores.path(container))
        .map(reply -> succeeded(reply, NoSuchContainer::new));
  }

  /** Returns the reply if it is a success. A 404 means {@code missing}. */
  Reply succeeded(Reply reply, Supplier<Failure> missing) {
    if (reply.isSuccess()) {
      return reply;
    }
    throw reply.status() == 404 ? missing.get() : RemoteStores.failure(link, reply);
  }

  Failure unexpected(String particulars) {
    return link.unexpected(particulars);
  }

  PageSizes pageSizes() {
    return pageSizes;
  }

  private Uni<Reply> attempt(
      String method, String target, UnaryOperator<Call> details, boolean mayRenew) {
    return sessions.get().chain(session -> attempt(session, method, target, details, mayRenew));
  }

  private Uni<Reply> attempt(
      SwiftSignIn.Session session,
      String method,
      String target,
      UnaryOperator<Call> details,
      boolean mayRenew) {
    URI storage = session.storageUrl();
    Call call =
        details
            .apply(Call.of(method, storage, storage.getRawPath() + target))
            .with("X-Auth-Token", session.token());
    return link.send(call)
        .chain(
            reply -> {
              if (reply.status() == 401) {
                sessions.discard(session);
                if (mayRenew && call.payload().isIntact()) {
                  return attempt(method, target, details, false);
                }
              }
              return Uni.createFrom().item(reply);
            });
  }
}
