package dev.countersign.cp.name;

import static org.assertj.core.api.Assertions.assertThat;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameRulesTest {
  private static final NameRules BLIND =
      new NameRules(Set.of(Quirk.ASCII_CASE, Quirk.LETTER_CASE, Quirk.UNICODE_FORM), Set.of());

  @ParameterizedTest
  @CsvSource({
    "Secret, sECRET, true, true",
    "\u00c9t\u00e9, e\u0301te\u0301, true, true",
    "\u0416, \u0436, true, true",
    "stra\u00dfe, STRASSE, false, true",
    "\u0130, i, false, true",
    "\u0131, I, false, true",
    "\u13a0, \uab70, false, true",
    "r\u00e9sum\u00e9, resume, false, false",
    "\u304b, \u304c, false, false"
  })
  void onlyWhatEveryCaseTableJoinsIsSurelyOneName(
      String one, String other, boolean surely, boolean perhaps) {
    assertThat(BLIND.sureKey(one).equals(BLIND.sureKey(other))).isEqualTo(surely);
    assertThat(BLIND.looseKey(one).equals(BLIND.looseKey(other))).isEqualTo(perhaps);
  }

  /** Guards are indexed by the loosest key, so a namesake outside it would never be found. */
  @Test
  void theLooseKeysJoinEachLetterWithAllOfItsCasesAndForms() {
    Stream<String> apart =
        IntStream.rangeClosed(1, 0x1FFFF)
            .filter(c -> Character.isLetter(c) && Character.getType(c) != Character.OTHER_LETTER)
            .mapToObj(Character::toString)
            .filter(letter -> !isJoined(BLIND, letter) || !isJoined(NameRules.UNKNOWN, letter));
    assertThat(apart).isEmpty();
  }

  private static boolean isJoined(NameRules rules, String letter) {
    return Stream.of(
            letter.toUpperCase(Locale.ROOT),
            letter.toLowerCase(Locale.ROOT),
            Character.toString(Character.toUpperCase(letter.codePointAt(0))),
            Character.toString(Character.toLowerCase(letter.codePointAt(0))),
            Normalizer.normalize(letter, Normalizer.Form.NFD),
            BLIND.sureKey(letter))
        .allMatch(other -> rules.looseKey(other).equals(rules.looseKey(letter)));
  }
}
