package dev.countersign.service.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.Json;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AnswerJsonTest {
  @RegisterForReflection
  record Entry(String name, @Nullable Instant lastUsed, boolean isNew) implements Answer {
    public boolean isUnused() {
      return lastUsed == null;
    }
  }

  @RegisterForReflection
  record Listing(
      @JsonProperty("default") long fallback,
      @JsonUnwrapped Entry first,
      List<Entry> others,
      @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String next,
      JsonNode document)
      implements Answer {}

  record Unregistered(String name) implements Answer {}

  @RegisterForReflection(targets = Entry.class)
  record RegistersAnother(String name) implements Answer {}

  @RegisterForReflection
  record HoldsUnregistered(Map<String, List<Unregistered>> deep) implements Answer {}

  @RegisterForReflection
  record HoldsAnything(Object value) implements Answer {}

  @RegisterForReflection
  record HoldsOptional(Optional<String> value) implements Answer {}

  @RegisterForReflection
  record Generic<T>(List<T> values) implements Answer {}

  @RegisterForReflection
  static final class NotARecord implements Answer {}

  @Test
  void membersKeepTheirOrderAndNullIsLeftOutUnlessAskedFor() {
    Listing listing =
        new Listing(
            7,
            new Entry("zoë 🔑", null, true),
            List.of(new Entry("b", Instant.parse("2030-01-31T12:00:00.120Z"), false)),
            null,
            Json.parse("{\"camelCase\":[1.5,null]}"));

    assertThat(AnswerJson.of(listing))
        .hasToString(
            """
            {"default":7,"name":"zoë 🔑","is_new":true,\
            "others":[{"name":"b","last_used":"2030-01-31T12:00:00.120Z","is_new":false}],\
            "next":null,"document":{"camelCase":[1.5,null]}}\
            """);
  }

  @Test
  void registeredRecordsOfPlainValuesAreWritable() {
    assertThatCode(() -> AnswerJson.checkWritable(Listing.class)).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        Unregistered.class,
        RegistersAnother.class,
        HoldsUnregistered.class,
        HoldsAnything.class,
        HoldsOptional.class,
        Generic.class,
        NotARecord.class
      })
  void whatANativeImageCouldNotWriteIsRefused(Class<?> answer) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> AnswerJson.checkWritable(answer))
        .withMessageStartingWith(answer.getName());
  }
}
