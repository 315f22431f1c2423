package dev.countersign.cp.store.names;

import static dev.countersign.cp.name.Quirk.ACCENTS;
import static dev.countersign.cp.name.Quirk.ASCII_CASE;
import static dev.countersign.cp.name.Quirk.BACKSLASH;
import static dev.countersign.cp.name.Quirk.COMPATIBILITY;
import static dev.countersign.cp.name.Quirk.CUTS_PARAMETERS;
import static dev.countersign.cp.name.Quirk.CUTS_QUERY;
import static dev.countersign.cp.name.Quirk.DECODES_TWICE;
import static dev.countersign.cp.name.Quirk.FINAL_SLASH;
import static dev.countersign.cp.name.Quirk.FOLDER_SUFFIX;
import static dev.countersign.cp.name.Quirk.GUESSES;
import static dev.countersign.cp.name.Quirk.INVISIBLES;
import static dev.countersign.cp.name.Quirk.JOINS_SLASHES;
import static dev.countersign.cp.name.Quirk.LETTER_CASE;
import static dev.countersign.cp.name.Quirk.PLUS;
import static dev.countersign.cp.name.Quirk.SHORT_NAMES;
import static dev.countersign.cp.name.Quirk.STREAMS;
import static dev.countersign.cp.name.Quirk.SYSTEM_FOLDERS;
import static dev.countersign.cp.name.Quirk.TRIMS_DOTS;
import static dev.countersign.cp.name.Quirk.TRIMS_SPACES;
import static dev.countersign.cp.name.Quirk.UNICODE_FORM;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Quirk;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Learns a store's quirks by writing two objects, and then trying other spellings of them. */
public final class NameProbe {
  private static final String PLAIN = "plain name";
  private static final String ACCENTED = "caf\u00e9";
  private static final String FILE = "/in/file.txt";

  /** {@code showsIt} tells whether the store has the quirk. */
  private record Trial(Quirk quirk, Supplier<Uni<Boolean>> showsIt) {}

  private final ProbeTarget store;
  private final ScratchFolder scratch;
  private final Set<Quirk> shown = EnumSet.noneOf(Quirk.class);
  private final Set<Quirk> suspected = EnumSet.noneOf(Quirk.class);

  private NameProbe(ProbeTarget store, ScratchFolder scratch) {
    this.store = store;
    this.scratch = scratch;
  }

  /** Probes in a scratch folder of its own. */
  public static Uni<NameRules> learn(ProbeTarget store, String account, Instant now) {
    return store
        .containers()
        .chain(
            all -> ScratchFolder.use(store, account, all, now, scratch -> learn(store, scratch)));
  }

  public static Uni<NameRules> learn(ProbeTarget store, ScratchFolder scratch) {
    return new NameProbe(store, scratch).run();
  }

  private Uni<NameRules> run() {
    return scratch
        .put(scratch.inside(PLAIN + FILE), "probe", false)
        .chain(() -> scratch.put(scratch.inside(ACCENTED + FILE), "probe", false))
        .call(this::requireVisible)
        .onItem()
        .transformToMulti(ready -> Multi.createFrom().iterable(trials()))
        .onItem()
        .transformToUniAndConcatenate(this::record)
        .onItem()
        .ignoreAsUni()
        .map(done -> new NameRules(shown, suspected));
  }

  private List<Trial> trials() {
    String top = scratch.folder().object();
    return List.of(
        sameFolder(JOINS_SLASHES, top + "/" + PLAIN),
        sameFolder(JOINS_SLASHES, "/" + top + PLAIN),
        sameFolder(BACKSLASH, top.replace('/', '\\') + PLAIN),
        sameFolder(TRIMS_SPACES, top + PLAIN + " "),
        sameFile(TRIMS_SPACES, " " + PLAIN + FILE),
        sameFile(TRIMS_SPACES, PLAIN + FILE + " "),
        sameFolder(TRIMS_DOTS, top + PLAIN + "."),
        sameFolder(DECODES_TWICE, top + "plain%20name"),
        sameFile(PLUS, "plain+name" + FILE),
        sameFile(CUTS_QUERY, PLAIN + FILE + "?x"),
        sameFile(CUTS_QUERY, PLAIN + FILE + "#x"),
        sameFile(CUTS_PARAMETERS, PLAIN + FILE + ";x"),
        sameFile(STREAMS, PLAIN + FILE + "::$DATA"),
        sameFile(SHORT_NAMES, "PLAINN~1" + FILE),
        sameFile(GUESSES, PLAIN + "/in/file"),
        sameFile(GUESSES, PLAIN + FILE + "/x"),
        sameFile(FINAL_SLASH, PLAIN + FILE + "/"),
        sameFile(FINAL_SLASH, PLAIN + "/in"),
        new Trial(FINAL_SLASH, this::findsMarkerWithoutSlash),
        unlisted(FOLDER_SUFFIX, "a__XLDIR__"),
        unlisted(SYSTEM_FOLDERS, "a.versions/b"),
        sameFolder(ASCII_CASE, top + "Plain Name"),
        sameFolder(LETTER_CASE, top + "caf\u00c9"),
        sameFolder(UNICODE_FORM, top + "cafe\u0301"),
        sameFolder(ACCENTS, top + "cafe"),
        sameFolder(COMPATIBILITY, top + "\uff50lain name"),
        sameFolder(INVISIBLES, top + "plain\u200c name"));
  }

  /** A store that does not show what it has just taken would pass every trial. */
  private Uni<?> requireVisible() {
    return store
        .list(scratch.inside(PLAIN + "/"), false)
        .map(names -> names.contains(scratch.inside(PLAIN + "/in/").object()))
        .chain(listed -> store.exists(scratch.inside(PLAIN + FILE)).map(found -> found && listed))
        .invoke(
            visible -> {
              if (!visible) {
                throw new IllegalStateException("the store does not show what was just written");
              }
            });
  }

  /** A name that the store refuses reaches no object. Any other failure proves nothing. */
  private Uni<?> record(Trial trial) {
    if (shown.contains(trial.quirk())) {
      return Uni.createFrom().voidItem();
    }
    return Uni.createFrom()
        .deferred(trial.showsIt()::get)
        .onFailure(ScratchFolder::isRefusal)
        .recoverWithItem(false)
        .invoke(
            has -> {
              if (has) {
                shown.add(trial.quirk());
                suspected.remove(trial.quirk());
              }
            })
        .onFailure()
        .recoverWithItem(() -> suspected.add(trial.quirk()));
  }

  private Trial sameFile(Quirk quirk, String spelling) {
    return new Trial(quirk, () -> store.exists(scratch.inside(spelling)));
  }

  /**
   * Looking is not enough: rclone looks names up in its own cache, and asks its remote about a
   * folder only once something has been written there.
   */
  private Trial sameFolder(Quirk quirk, String spelling) {
    Name folder = scratch.folder().withObject(spelling + "/");
    Name second = folder.withObject(folder.object() + "second");
    Supplier<Uni<Boolean>> byWriting =
        () ->
            scratch
                .put(second, "probe", false)
                .chain(() -> store.list(folder, false))
                .map(names -> !names.equals(List.of(second.object())));
    return new Trial(
        quirk,
        () ->
            store
                .exists(folder.withObject(spelling + FILE))
                .chain(found -> found ? Uni.createFrom().item(true) : byWriting.get()));
  }

  private Trial unlisted(Quirk quirk, String path) {
    Name folder = scratch.inside("unlisted/");
    Name name = scratch.inside("unlisted/" + path);
    return new Trial(
        quirk,
        () ->
            scratch
                .put(name, "", false)
                .chain(() -> store.list(folder, true))
                .map(names -> !names.contains(name.object())));
  }

  private Uni<Boolean> findsMarkerWithoutSlash() {
    return scratch
        .put(scratch.inside("marked/"), "", false)
        .chain(() -> store.exists(scratch.inside("marked")));
  }
}
