package dev.countersign.cp.store.routed;

import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sql.Turns;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.noted.Backend;
import dev.countersign.cp.store.noted.NotedStore;
import dev.countersign.cp.store.s3.S3Backend;
import dev.countersign.cp.store.swift.SwiftStore;
import dev.countersign.cp.store.webdav.DavBackend;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.outbound.Outbound;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.InstantSource;

/** Opens the stores that the settings name. Nothing is contacted until it is used. */
@Singleton
class Backends {
  private final Vertx vertx;
  private final Sql sql;
  private final Sweeps sweeps;
  private final InstantSource clock;

  Backends(Vertx vertx, Sql sql, Sweeps sweeps, InstantSource clock) {
    this.vertx = vertx;
    this.sql = sql;
    this.sweeps = sweeps;
    this.clock = clock;
  }

  Store open(BackendSettings settings) {
    Outbound link = new Outbound(vertx, settings.link(), "the store");
    return switch (settings.kind()) {
      case SWIFT -> new SwiftStore(settings, link);
      case S3 -> noted(settings, new S3Backend(settings, link));
      case WEBDAV -> noted(settings, new DavBackend(settings, link, new Turns(sql), sweeps));
    };
  }

  private Store noted(BackendSettings settings, Backend backend) {
    NotedStore store = new NotedStore(settings.account(), backend, sql, clock);
    sweeps.repeat("remove expired objects of " + settings.account(), store::removeExpired);
    return store;
  }
}
