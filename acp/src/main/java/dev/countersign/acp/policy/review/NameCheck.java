package dev.countersign.acp.policy.review;

import static dev.countersign.acp.policy.review.Spelling.quoted;

import dev.countersign.acp.identity.Names;
import dev.countersign.acp.policy.review.Mention.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Compares one policy's names with those that exist. */
final class NameCheck {
  /** Each search for a typo goes through all known names. */
  private static final int MAX_TYPO_SEARCHES = 200;

  /** More unknown names than this could be a word list, sent to learn who exists. */
  private static final int MAX_GUESSES = 20;

  private final Roster roster;
  private final List<Mention> mentions;
  private final boolean spellsOutTypos;
  private int typoSearches;

  NameCheck(Roster roster, List<Mention> mentions, boolean mayListUsers) {
    this.roster = roster;
    this.mentions = mentions;
    this.spellsOutTypos =
        mayListUsers || mentions.stream().filter(it -> !exists(it)).count() <= MAX_GUESSES;
  }

  /** At most {@code limit} that are serious, and as many others. */
  List<Finding> findings(int limit) {
    Set<String> shutOut =
        mentions.stream()
            .filter(Mention::shutsOut)
            .map(it -> key(it.kind(), it.name()))
            .collect(Collectors.toSet());
    List<Finding> serious = new ArrayList<>();
    List<Finding> others = new ArrayList<>();
    for (Mention mention : mentions) {
      if (serious.size() == limit || (others.size() == limit && !mention.shutsOut())) {
        break;
      }
      (exists(mention) ? twinOf(mention, shutOut) : Optional.of(unknown(mention)))
          .filter(finding -> finding.serious() || others.size() < limit)
          .ifPresent(finding -> (finding.serious() ? serious : others).add(finding));
    }
    serious.addAll(others);
    return serious;
  }

  private boolean exists(Mention mention) {
    return roster.of(mention.kind()).has(mention.name());
  }

  private String key(Kind kind, String name) {
    return kind + " " + roster.of(kind).asCompared(name);
  }

  /** The mistake may be in the other name, as when someone was put into "Contractors". */
  private Optional<Finding> twinOf(Mention mention, Set<String> shutOut) {
    Stream<String> alike =
        mention.shutsOut() ? roster.of(mention.kind()).alike(mention.name()) : Stream.empty();
    return alike
        .filter(sameSourceAs(mention.name()))
        .filter(twin -> !shutOut.contains(key(mention.kind(), twin)))
        .findFirst()
        .map(
            twin ->
                "%s does not cover the %s %s"
                    .formatted(quoted(mention.name()), noun(mention.kind()), quoted(twin)))
        .map(complaint -> mention.finding(complaint, false));
  }

  private Finding unknown(Mention mention) {
    String name = mention.name();
    String complaint =
        (hasKnownSource(name) ? "no %s named %s is known here yet" : "no %s is named %s")
            .formatted(noun(mention.kind()), quoted(name));
    Optional<String> hint =
        alike(mention.kind(), name)
            .map(NameCheck::didYouMean)
            .or(() -> asSeveral(mention))
            .or(() -> asOtherKind(mention))
            .or(() -> inOtherSource(name))
            .or(() -> asTypo(mention));
    if (hint.isEmpty()) {
      return mention.finding(complaint, false);
    }
    return mention.shutsOut()
        ? mention.finding(
            "%s, so it keeps nobody out; %s %s"
                .formatted(complaint, hint.get(), Finding.HOW_TO_INSIST),
            true)
        : mention.finding(complaint + "; " + hint.get(), false);
  }

  private Optional<String> alike(Kind kind, String name) {
    return roster.of(kind).has(name)
        ? Optional.of(name)
        : roster.of(kind).alike(name).filter(sameSourceAs(name)).findFirst();
  }

  private Optional<String> asSeveral(Mention mention) {
    return Stream.of(Spelling.listed(mention.name()), Spelling.words(mention.name()))
        .filter(any -> !Names.isDn(mention.name()))
        .filter(parts -> parts.size() > 1 && parts.size() <= MAX_GUESSES)
        .filter(parts -> parts.stream().anyMatch(part -> alike(mention.kind(), part).isPresent()))
        .findFirst()
        .map(
            parts ->
                parts.stream()
                    .map(part -> quoted(alike(mention.kind(), part).orElse(part)))
                    .collect(Collectors.joining(" and ", "did you mean ", ", each by itself?")));
  }

  private Optional<String> asOtherKind(Mention mention) {
    Kind other = mention.kind() == Kind.USER ? Kind.GROUP : Kind.USER;
    return alike(other, mention.name())
        .filter(any -> mention.kind() != Kind.SOURCE)
        .map(meant -> "did you mean the %s %s?".formatted(noun(other), quoted(meant)));
  }

  private Optional<String> inOtherSource(String name) {
    if (Names.isLocal(name) || hasKnownSource(name)) {
      return Optional.empty();
    }
    return alike(Kind.SOURCE, Names.sourceOf(name))
        .or(() -> roster.of(Kind.SOURCE).byTypo(Names.sourceOf(name), any -> true))
        .map(source -> source.equals(Names.LOCAL) ? "" : source + ":")
        .map(prefix -> didYouMean(prefix + Names.ownPart(name)));
  }

  private Optional<String> asTypo(Mention mention) {
    if (typoSearches++ >= MAX_TYPO_SEARCHES) {
      return Optional.empty();
    }
    return roster
        .of(mention.kind())
        .byTypo(mention.name(), sameSourceAs(mention.name()))
        .map(meant -> spellsOutTypos ? didYouMean(meant) : "it is close to a name that exists.");
  }

  /** Whoever wrote a real source's label meant that source. */
  private Predicate<String> sameSourceAs(String name) {
    return known -> !hasKnownSource(name) || Names.sourceOf(known).equals(Names.sourceOf(name));
  }

  private boolean hasKnownSource(String name) {
    return !Names.sourceOf(name).equals(Names.LOCAL)
        && roster.of(Kind.SOURCE).has(Names.sourceOf(name));
  }

  private static String didYouMean(String name) {
    return "did you mean " + quoted(name) + "?";
  }

  private static String noun(Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }
}
