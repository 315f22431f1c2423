package dev.countersign.cp.store.routed;

import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.sql.DistributedLock;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.names.BackendTarget;
import dev.countersign.cp.store.names.LearntRules;
import dev.countersign.cp.store.names.NameCheckedStore;
import dev.countersign.cp.store.names.NameProbe;
import dev.countersign.cp.store.names.ProbeTarget;
import dev.countersign.cp.store.names.RuleSource;
import dev.countersign.cp.store.names.StoreTarget;
import dev.countersign.cp.store.remote.LockedStore;
import dev.countersign.cp.store.remote.RemoteTags;
import dev.countersign.cp.store.remote.TaggedStore;
import dev.countersign.cp.store.s3.S3Backend;
import dev.countersign.cp.store.sidecar.Backend;
import dev.countersign.cp.store.sidecar.SidecarStore;
import dev.countersign.cp.store.swift.SwiftStore;
import dev.countersign.cp.store.webdav.DavBackend;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.outbound.Outbound;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.InstantSource;
import java.util.function.Supplier;

/** Opens the stores that the settings name. Nothing is contacted until it is used. */
@Singleton
class Backends {
  private final Vertx vertx;
  private final Sql sql;
  private final RemoteTags tags;
  private final Sweeps sweeps;
  private final InstantSource clock;

  Backends(Vertx vertx, Sql sql, RemoteTags tags, Sweeps sweeps, InstantSource clock) {
    this.vertx = vertx;
    this.sql = sql;
    this.tags = tags;
    this.sweeps = sweeps;
    this.clock = clock;
  }

  NameCheckedStore open(BackendSettings settings) {
    Outbound link = new Outbound(vertx, settings.link(), "the store");
    return switch (settings.kind()) {
      case SWIFT -> {
        SwiftStore swift = new SwiftStore(settings, link, clock);
        yield checked(
            settings, swift, new StoreTarget(settings.account(), swift, swift::isVersioned));
      }
      case S3 -> withSidecar(settings, new S3Backend(settings, link, clock));
      case WEBDAV -> {
        DavBackend share = new DavBackend(settings, link, clock, new DistributedLock(sql));
        sweeps.repeat(
            "remove abandoned uploads of " + settings.account(),
            Duration.ofMinutes(5),
            Duration.ofHours(6),
            share::removeAbandoned);
        yield withSidecar(settings, share);
      }
    };
  }

  private NameCheckedStore withSidecar(BackendSettings settings, Backend backend) {
    SidecarStore store = new SidecarStore(settings.account(), backend, sql, clock);
    sweeps.repeat("remove expired objects of " + settings.account(), store::removeExpired);
    return checked(settings, store, new BackendTarget(backend));
  }

  private NameCheckedStore checked(BackendSettings settings, Store store, ProbeTarget target) {
    Supplier<Uni<NameRules>> probe =
        () -> NameProbe.learn(target, settings.account(), clock.instant());
    // What a share serves is often changed behind the same URL.
    Duration lifetime = Duration.ofHours(settings.kind() == BackendSettings.Kind.WEBDAV ? 1 : 24);
    RuleSource rules =
        switch (settings.names()) {
          case PROBE -> new LearntRules(settings.link().name(), probe, lifetime, clock);
          case EXACT -> RuleSource.of(NameRules.EXACT);
          case UNKNOWN -> RuleSource.of(NameRules.UNKNOWN);
        };
    return new NameCheckedStore(
        new LockedStore(new TaggedStore(store, tags), sql),
        rules,
        settings.kind() == BackendSettings.Kind.S3);
  }
}
