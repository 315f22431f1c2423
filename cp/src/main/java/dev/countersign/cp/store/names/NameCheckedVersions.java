package dev.countersign.cp.store.names;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Unversioned;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.Versioning;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Lets calls about versions reach only a backend that takes names literally. Elsewhere a name's
 * spelling is learnt from current objects, so a deleted object's versions could be read under
 * another name, and with that under another guard.
 */
final class NameCheckedVersions implements VersionStore {
  private final VersionStore backend;
  private final VersionStore none;
  private final RuleSource rules;

  NameCheckedVersions(VersionStore backend, Store checked, RuleSource rules) {
    this.backend = backend;
    this.none =
        new Unversioned(
            checked, "this account's store confuses similar names, so it cannot keep versions");
    this.rules = rules;
  }

  @Override
  public Uni<Versioning> versioning(Name container) {
    return of(container).chain(versions -> versions.versioning(container));
  }

  @Override
  public Uni<Void> configure(Name container, UnaryOperator<Versioning> change) {
    return of(container).chain(versions -> versions.configure(container, change));
  }

  /** Some stores follow a marker out of the prefix, or list nothing for one that lies before it. */
  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery asked) {
    if (asked.after().startsWith(asked.prefix())) {
      return checkedList(container, asked);
    }
    if (Name.ORDER.compare(asked.after(), asked.prefix()) > 0) {
      return versioning(container).replaceWith(List.of());
    }
    VersionQuery fromStart =
        new VersionQuery(asked.prefix(), asked.delimiter(), "", "", asked.limit());
    return checkedList(container, fromStart);
  }

  @Override
  public Uni<Optional<Version>> find(Name name, String versionId) {
    return of(name).chain(versions -> versions.find(name, versionId));
  }

  @Override
  public Uni<Optional<Version>> latest(Name name) {
    return of(name).chain(versions -> versions.latest(name));
  }

  @Override
  public Uni<Optional<Version>> remove(Name name, String versionId, boolean bypassGovernance) {
    return of(name).chain(versions -> versions.remove(name, versionId, bypassGovernance));
  }

  @Override
  public Uni<Optional<Version>> removeIfNoncurrent(Name name, String versionId) {
    return of(name).chain(versions -> versions.removeIfNoncurrent(name, versionId));
  }

  @Override
  public Uni<Optional<Version>> removeIfLoneMarker(Name name, String versionId) {
    return of(name).chain(versions -> versions.removeIfLoneMarker(name, versionId));
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    return of(name)
        .chain(versions -> versions.setRetention(name, versionId, retention, bypassGovernance));
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return of(name).chain(versions -> versions.setLegalHold(name, versionId, held));
  }

  private Uni<List<VersionEntry>> checkedList(Name container, VersionQuery query) {
    return rules
        .get()
        .invoke(
            known -> {
              if (!known.isExact()) {
                NameChecks.forListing(known, container, query.names());
              }
            })
        .chain(() -> of(container))
        .chain(versions -> versions.list(container, query));
  }

  private Uni<VersionStore> of(Name name) {
    return rules.get().invoke(known -> NameChecks.forReading(known, name)).map(this::under);
  }

  private VersionStore under(NameRules known) {
    return Spellings.areLiteral(known) ? backend : none;
  }
}
