package dev.countersign.cp.objects;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Naming;
import io.smallrye.mutiny.Uni;
import org.junit.jupiter.api.Test;

class OverlapsTest {
  private final Overlaps overlaps =
      new Overlaps(
          new Naming() {
            @Override
            public boolean isExact(String account) {
              return false;
            }

            @Override
            public Uni<NameRules> rulesOf(String account) {
              return Uni.createFrom().item(NameRules.UNKNOWN);
            }
          });

  @Test
  void theLongestNamesAreComparedLikeAnyOthers() {
    assertThatCode(() -> move("a", "b")).doesNotThrowAnyException();
    assertThatThrownBy(() -> move("a", "A")).hasMessageContaining("third name");
  }

  private void move(String from, String to) {
    overlaps.refuse(longest(from), longest(to)).await().indefinitely();
  }

  private static Name longest(String letter) {
    return new Name("a", "c", letter.repeat(Name.MAX_OBJECT_BYTES));
  }
}
