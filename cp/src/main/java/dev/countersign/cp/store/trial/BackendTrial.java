package dev.countersign.cp.store.trial;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.sql.KeyedLock;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.names.BackendTarget;
import dev.countersign.cp.store.names.NameProbe;
import dev.countersign.cp.store.names.ProbeTarget;
import dev.countersign.cp.store.names.ScratchFolder;
import dev.countersign.cp.store.names.StoreTarget;
import dev.countersign.cp.store.s3.S3Backend;
import dev.countersign.cp.store.sidecar.Backend;
import dev.countersign.cp.store.swift.SwiftStore;
import dev.countersign.cp.store.webdav.DavBackend;
import dev.countersign.service.check.Report;
import dev.countersign.service.outbound.Outbound;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Supplier;

/** The part of {@code check} that tries one backend, by the code that requests would use. */
public final class BackendTrial {
  /** A trial makes one change at a time, in a folder that nobody else knows. */
  private static final KeyedLock NO_LOCK =
      new KeyedLock() {
        @Override
        public <T> Uni<T> take(String key, Supplier<Uni<T>> work) {
          return Uni.createFrom().<T>deferred(work::get);
        }
      };

  private static final String CONTENT = "written by countersign check";

  private final BackendSettings settings;
  private final Report report;
  private final InstantSource clock;
  private final String subject;
  private final String prefix;

  public BackendTrial(BackendSettings settings, Report report, InstantSource clock) {
    this.clock = clock;
    this.settings = settings;
    this.report = report;
    this.subject = "store of " + settings.account();
    this.prefix = settings.link().name();
  }

  /** Blocks until the trial is over. */
  public void run(Vertx vertx) {
    Uni.createFrom()
        .deferred(() -> open(new Outbound(vertx, settings.link(), "the store")))
        .onFailure()
        .invoke(failure -> report.fail(subject, failure, prefix + "_URL, _USER and _KEY"))
        .onFailure()
        .recoverWithNull()
        .runSubscriptionOn(task -> vertx.runOnContext(now -> task.run()))
        .await()
        .indefinitely();
  }

  private Uni<?> open(Outbound link) {
    return switch (settings.kind()) {
      case SWIFT -> {
        SwiftStore swift = new SwiftStore(settings, link, clock);
        yield tryOut(new StoreTarget(settings.account(), swift, swift::isVersioned));
      }
      case S3 -> {
        S3Backend s3 = new S3Backend(settings, link, clock);
        yield tryOut(new BackendTarget(s3)).call(() -> tryVersions(s3));
      }
      case WEBDAV -> {
        DavBackend share = new DavBackend(settings, link, clock, NO_LOCK);
        yield share.clearingUpAfter(() -> tryOut(new BackendTarget(share)));
      }
    };
  }

  private Uni<?> tryOut(ProbeTarget store) {
    return store
        .containers()
        .invoke(
            found ->
                report.ok(subject, "answers, and lists %d container(s)".formatted(found.size())))
        .chain(found -> tryWriting(store, found));
  }

  private Uni<?> tryWriting(ProbeTarget store, List<String> containers) {
    return ScratchFolder.use(
            store,
            settings.account(),
            containers,
            clock.instant(),
            scratch -> tryIn(store, scratch))
        .invoke(this::reportLeftovers)
        .onFailure()
        .invoke(this::reportReadOnly)
        .onFailure()
        .recoverWithNull();
  }

  private Uni<ScratchFolder> tryIn(ProbeTarget store, ScratchFolder scratch) {
    return step(() -> writeReadList(store, scratch), "_USER's rights")
        .chain(() -> step(() -> conditionalWrite(scratch), "_URL"))
        .chain(() -> step(() -> names(store, scratch), "_NAMES"))
        .replaceWith(scratch);
  }

  /** A store without versions is no fault, as long as nobody turns them on. */
  private Uni<?> tryVersions(Backend backend) {
    return backend.versions().orElseThrow().describe().invoke(found -> report.ok(subject, found));
  }

  private void reportLeftovers(ScratchFolder scratch) {
    scratch
        .leftBehind()
        .map(place -> "could not delete " + place.inAccount())
        .ifPresent(detail -> report.fail(subject, detail, prefix + "_USER's rights"));
    if (scratch.leftOldVersions()) {
      report.warn(
          subject,
          "%s_USER may not delete old versions, so some remain in %s"
              .formatted(prefix, scratch.folder().inAccount()));
    }
  }

  /** Credentials that only read are a fair choice, if the operator has said so. */
  private void reportReadOnly(Throwable failure) {
    if (settings.names() == BackendSettings.Names.PROBE) {
      report.fail(
          subject + ", writing",
          failure,
          "%1$s_USER's rights, or set %1$s_NAMES for a store that is only read".formatted(prefix));
    } else {
      report.warn(subject, "takes no writes, so %s_NAMES could not be tried".formatted(prefix));
    }
  }

  private Uni<?> step(Supplier<Uni<?>> work, String setting) {
    return Uni.createFrom()
        .deferred(work::get)
        .onFailure()
        .invoke(failure -> report.fail(subject, failure, prefix + setting))
        .onFailure()
        .recoverWithNull();
  }

  private Uni<?> writeReadList(ProbeTarget store, ScratchFolder scratch) {
    Name name = scratch.inside("check.txt");
    return scratch
        .put(name, CONTENT, false)
        .chain(() -> store.read(name))
        .call(read -> require(read.toString().equals(CONTENT), "an object came back changed"))
        .chain(() -> store.list(scratch.folder(), false))
        .call(names -> require(names.contains(name.object()), "a new object is not listed"))
        .invoke(() -> report.ok(subject, "writes, reads and lists an object"));
  }

  private Uni<?> conditionalWrite(ScratchFolder scratch) {
    Name name = scratch.inside("once.txt");
    return scratch
        .put(name, CONTENT, true)
        .chain(() -> scratch.put(name, "second", true).replaceWith(false))
        .onFailure(AlreadyExists.class)
        .recoverWithItem(true)
        .invoke(
            isRefused -> {
              if (isRefused) {
                report.ok(subject, "refuses a conditional write to a name that is taken");
              } else {
                report.warn(
                    subject,
                    "ignores If-None-Match, so such a write can replace one that has not come through a CP");
              }
            });
  }

  private Uni<?> names(ProbeTarget store, ScratchFolder scratch) {
    return NameProbe.learn(store, scratch).invoke(this::reportNames);
  }

  private void reportNames(NameRules rules) {
    if (settings.names() == BackendSettings.Names.EXACT && !rules.shown().isEmpty()) {
      report.fail(subject, "guards would not hold, as " + rules.describe(), prefix + "_NAMES");
    } else if (rules.suspected().isEmpty()) {
      report.ok(subject, "names: " + rules.describe());
    } else {
      report.warn(subject, "names: " + rules.describe());
    }
  }

  private static Uni<?> require(boolean holds, String otherwise) {
    return holds
        ? Uni.createFrom().voidItem()
        : Uni.createFrom().failure(new IOException(otherwise));
  }
}
