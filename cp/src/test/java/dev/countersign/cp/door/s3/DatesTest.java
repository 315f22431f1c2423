package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.headers;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.MultiMap;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class DatesTest {
  private static final Instant NOW = Instant.parse("2030-01-31T12:00:00.900Z");

  @Test
  void aTimeIsRoundedDown() {
    assertThat(S3Answers.time(NOW)).isEqualTo("2030-01-31T12:00:00.000Z");
  }

  @Test
  void aBackendsClockDoesNotPutAnObjectInTheFuture() {
    MultiMap ahead = headers("Last-Modified: Thu, 31 Jan 2030 12:00:05 GMT");
    MultiMap earlier = headers("Last-Modified: Thu, 31 Jan 2030 11:00:00 GMT");

    Dates.stamp(ahead, NOW);
    Dates.stamp(earlier, NOW);

    assertThat(ahead.get("Last-Modified"))
        .isEqualTo(ahead.get("Date"))
        .isEqualTo("Thu, 31 Jan 2030 12:00:00 GMT");
    assertThat(earlier.get("Last-Modified")).isEqualTo("Thu, 31 Jan 2030 11:00:00 GMT");
  }
}
