package dev.countersign.cp.door;

import static dev.countersign.cp.door.DoorFixtures.http;
import static dev.countersign.cp.door.DoorFixtures.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UploadsTest {
  private final StringBuilder passedOn = new StringBuilder();

  @Test
  void anUploadMustSayWhereItEnds() {
    assertThat(Uploads.length(http("PUT", "Content-Length: 5"))).hasValue(5);
    assertThat(Uploads.length(http("PUT", "Transfer-Encoding: Chunked"))).isEmpty();
    assertThat(refusal(() -> Uploads.length(http("PUT")))).startsWith("411");
    assertThat(refusal(() -> Uploads.length(http("PUT", "Transfer-Encoding: gzip"))))
        .startsWith("400");
  }

  @Test
  void aBodyOfTheStatedLengthPassesWhole() {
    readFourBytesStatedAs(4);

    assertThat(passedOn).hasToString("abcd");
  }

  @ParameterizedTest
  @ValueSource(longs = {2, 3, 5})
  void aStoreNeverGetsTheEndOfABodyOfAnotherLength(long stated) {
    assertThat(refusal(() -> readFourBytesStatedAs(stated))).isEqualTo("400 wrong length");
    assertThat(passedOn.length()).isLessThan((int) Math.min(stated, 4));
  }

  private void readFourBytesStatedAs(long length) {
    Uploads.ofLength(
            Multi.createFrom().items("ab", "", "cd").map(Buffer::buffer),
            length,
            () -> new Invalid("wrong length"))
        .invoke(chunk -> passedOn.append(chunk))
        .collect()
        .last()
        .await()
        .indefinitely();
  }
}
