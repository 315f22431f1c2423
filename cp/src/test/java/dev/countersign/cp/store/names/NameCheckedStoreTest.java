package dev.countersign.cp.store.names;

import static dev.countersign.cp.testing.Calls.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Quirk;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Upload;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Uni;
import java.lang.reflect.Method;
import java.net.URLDecoder;
import java.text.Normalizer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The quirks that no real server here has, and what happens when a probe cannot write. */
class NameCheckedStoreTest {
  private record Habit(Quirk quirk, UnaryOperator<String> keyOf) {
    @Override
    public String toString() {
      return quirk.name();
    }
  }

  private static final List<String> PIECES =
      List.of(
          "s", "S", "ss", "\u00df", "\u00e9", "\u00c9", "e\u0301", "e", "\uff53", "\u200c", "/",
          "/", "\\", " ", ".", "%20", "%2F", "+", "?", ";", ":", "\uff0f", "s~1", "", ".s");

  private static final List<List<Name>> PAIRS = pairs();

  private Instant now = Instant.EPOCH;

  static Stream<Habit> habits() {
    return Stream.of(
        new Habit(Quirk.JOINS_SLASHES, path -> path.replaceAll("/+", "/")),
        new Habit(Quirk.BACKSLASH, path -> path.replace('\\', '/')),
        new Habit(Quirk.TRIMS_SPACES, path -> path.replaceAll(" +(/|$)", "$1")),
        new Habit(Quirk.TRIMS_SPACES, String::strip),
        new Habit(Quirk.TRIMS_DOTS, path -> path.replaceAll("\\.+(/|$)", "$1")),
        new Habit(Quirk.DECODES_TWICE, path -> URLDecoder.decode(path.replace("+", "%2B"), UTF_8)),
        new Habit(Quirk.PLUS, path -> path.replace('+', ' ')),
        new Habit(Quirk.CUTS_QUERY, path -> path.replaceFirst("\\?.*", "")),
        new Habit(Quirk.CUTS_PARAMETERS, path -> path.replaceAll(";[^/]*", "")),
        new Habit(Quirk.STREAMS, path -> path.replaceFirst(":.*", "")),
        new Habit(
            Quirk.SHORT_NAMES, path -> path.replace("PLAINN~1", "plain name").replace("s~1", "ss")),
        new Habit(Quirk.FINAL_SLASH, path -> path.replaceFirst("(?<!/)/$", "")),
        new Habit(Quirk.GUESSES, path -> path.replaceFirst("\\.[a-z]+$", "")),
        new Habit(Quirk.ASCII_CASE, path -> path.toUpperCase(Locale.ROOT)),
        new Habit(Quirk.LETTER_CASE, path -> path.toLowerCase(Locale.ROOT)),
        new Habit(Quirk.UNICODE_FORM, path -> Normalizer.normalize(path, Normalizer.Form.NFD)),
        new Habit(Quirk.COMPATIBILITY, path -> Normalizer.normalize(path, Normalizer.Form.NFKC)),
        new Habit(
            Quirk.ACCENTS,
            path -> Normalizer.normalize(path, Normalizer.Form.NFD).replaceAll("\\p{M}", "")),
        new Habit(Quirk.INVISIBLES, path -> path.replace("\u200c", "")));
  }

  @ParameterizedTest
  @MethodSource("habits")
  void theProbeFindsTheQuirkAndLeavesNothing(Habit habit) {
    QuirkyStore store = new QuirkyStore(habit.keyOf());

    assertThat(await(rulesOf(store).get()).shown()).contains(habit.quirk());
    assertThat(store.objects()).isEmpty();
    assertThat(store.containers()).containsExactly("c");
  }

  @ParameterizedTest
  @MethodSource("habits")
  void twoNamesReachOneObjectOnlyIfGuardsTakeThemForOne(Habit habit) {
    NameRules learnt = await(rulesOf(new QuirkyStore(habit.keyOf())).get());
    int joined = 0;
    for (NameRules rules : List.of(learnt, NameRules.UNKNOWN)) {
      for (List<Name> pair : PAIRS) {
        Name first = pair.get(0);
        Name second = pair.get(1);
        boolean isJoined =
            habit.keyOf().apply(first.path()).equals(habit.keyOf().apply(second.path()));
        if (isJoined && !rules.sureKey(first.path()).equals(rules.sureKey(second.path()))) {
          joined++;
          assertApart(new QuirkyStore(habit.keyOf()), rules, first, second);
        }
      }
    }
    assertThat(joined).as("pairs that the store itself would join").isPositive();
  }

  @Test
  void anExactStoreIsFoundToBeExactEvenWithoutAContainerOfItsOwn() {
    QuirkyStore store = new QuirkyStore(UnaryOperator.identity());
    store.makesContainers = false;

    assertThat(await(rulesOf(store).get())).isEqualTo(NameRules.EXACT);
    assertThat(store.objects()).isEmpty();
  }

  @Test
  void theWorstIsAssumedUntilAProbeSucceedsAndItsResultOutlivesAFailure() {
    QuirkyStore store = new QuirkyStore(path -> path.replace('\\', '/'));
    LearntRules rules = rulesOf(store);
    store.isWritable = false;
    assertThat(await(rules.get())).isEqualTo(NameRules.UNKNOWN);

    store.isWritable = true;
    now = now.plus(Duration.ofMinutes(1));
    assertThat(await(rules.get()).shown()).containsExactly(Quirk.BACKSLASH);

    store.isWritable = false;
    now = now.plus(Duration.ofDays(1));
    assertThat(await(rules.get()).shown()).containsExactly(Quirk.BACKSLASH);
  }

  @Test
  void anAbandonedProbeIsRemovedByTheNext() {
    QuirkyStore store = new QuirkyStore(UnaryOperator.identity());
    String abandoned = "countersign-parts-probe-1-0123abcd";
    String running = "countersign-parts-probe-" + Instant.now().getEpochSecond() + "-0123abcd";
    List.of(abandoned, running).forEach(store::makeContainer);
    await(store.put(new Name("a", abandoned, "x/y"), upload()));

    await(rulesOf(store).get());
    assertThat(store.containers()).containsExactly("c", running);
    assertThat(store.objects()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"open/../secret/", "open/x\\..\\..\\secret\\", "secret%2F"})
  void aPrefixCannotLeadElsewhereInAStoreThatIsNotKnown(String prefix) {
    Store store = checked(new QuirkyStore(UnaryOperator.identity()), NameRules.UNKNOWN);

    assertThatThrownBy(() -> await(store.listObjects(name(""), ListingQuery.ofPrefix(prefix, 9))))
        .isInstanceOf(Invalid.class);
  }

  @Test
  void aSpellingIsFoundBeyondTheFirstPageOfItsFolder() {
    QuirkyStore blind = new QuirkyStore(path -> path.toLowerCase(Locale.ROOT));
    IntStream.rangeClosed(0, ListingQuery.MAX_LIMIT)
        .forEach(i -> await(blind.put(name("a" + i), upload())));
    await(blind.put(name("z/Last"), upload()));
    Store store = checked(blind, await(rulesOf(blind).get()));

    assertThat(await(store.listObjects(name(""), ListingQuery.ofPrefix("Z/", 9))))
        .extracting(Entry::name)
        .containsExactly("Z/Last");
  }

  /**
   * An inherited default would go round what the backend does in its own way, and a call that is
   * merely passed on would go round the checks of its name.
   */
  @Test
  void everyMethodOfAStoreIsPassedOnAndEveryNameIsChecked() throws NoSuchMethodException {
    for (Method method : Store.class.getMethods()) {
      Class<?>[] parameters = method.getParameterTypes();
      Class<?> implementer =
          NameCheckedStore.class.getMethod(method.getName(), parameters).getDeclaringClass();
      if (Stream.of(parameters).anyMatch(Set.of(Name.class, ObjectInfo.class)::contains)) {
        assertThat(implementer).as(method.getName()).isEqualTo(NameCheckedStore.class);
      } else if (!method.getName().equals("scrub")) {
        assertThat(implementer).as(method.getName()).isNotEqualTo(Store.class);
      }
    }
  }

  private static void assertApart(QuirkyStore raw, NameRules rules, Name first, Name second) {
    Store store = checked(raw, rules);
    Optional<ObjectInfo> kept = unlessRefused(store.put(first, upload()));
    if (kept.isPresent()) {
      String pair = first.object() + " and " + second.object() + " under " + rules;
      assertThat(unlessRefused(store.object(second)).flatMap(found -> found)).as(pair).isEmpty();
      assertThat(unlessRefused(store.delete(second).map(Deletion::found)))
          .as(pair)
          .isNotEqualTo(Optional.of(true));
      unlessRefused(store.put(second, upload()));
      assertThat(await(store.object(first)).map(ObjectInfo::handle))
          .as(pair)
          .contains(kept.get().handle());
    }
  }

  /** Each two pieces at the end of a name, inside it, and at the end of a folder. */
  private static List<List<Name>> pairs() {
    List<List<Name>> pairs = new ArrayList<>();
    for (String end : List.of("", "s", "/s")) {
      for (String one : PIECES) {
        PIECES.forEach(other -> pairs.add(List.of(name("s" + one + end), name("s" + other + end))));
      }
    }
    return pairs;
  }

  private LearntRules rulesOf(Store store) {
    ProbeTarget target = new StoreTarget("a", store, container -> Uni.createFrom().item(false));
    return new LearntRules(
        "STORE", () -> NameProbe.learn(target, "a", Instant.now()), Duration.ofHours(1), () -> now);
  }

  private static Store checked(Store store, NameRules rules) {
    return new NameCheckedStore(store, RuleSource.of(rules), false);
  }

  private static <T> Optional<T> unlessRefused(Uni<T> call) {
    try {
      return Optional.of(await(call));
    } catch (Invalid | Conflict refusal) {
      return Optional.empty();
    }
  }

  private static Name name(String object) {
    return new Name("a", "c", object);
  }

  private static Upload upload() {
    Attributes none =
        new Attributes("", Map.of(), Optional.empty(), Optional.empty(), Optional.empty());
    return Upload.of(none, new byte[1], Precondition.NONE);
  }
}
