package dev.countersign.cp.store.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class S3LinkTest {
  @Test
  void virtualHostStylePutsTheBucketInTheHostName() {
    Outbound.Settings reach =
        new Outbound.Settings("TEST", Optional.empty(), Duration.ofSeconds(1));
    BackendSettings settings =
        new BackendSettings(
            "a",
            BackendSettings.Kind.S3,
            URI.create("https://s3.example:8443"),
            "user",
            "key",
            Map.of("STYLE", "virtual-host", "REGION", "us-east-1"),
            BackendSettings.Names.PROBE,
            reach);
    S3Link s3 = new S3Link(settings, null, InstantSource.system());

    Call object = s3.call("GET", Name.parse("a/photos_segments/x y//z"), Map.of("uploadId", "1+1"));
    assertThat(object.server() + object.target())
        .isEqualTo("https://photos--segments.s3.example:8443/x%20y//z?uploadId=1%2B1");
    assertThat(s3.call("GET", Name.parse("a/photos"), Map.of()).target()).isEqualTo("/");
    assertThat(s3.call("GET", Name.parse("a"), Map.of()).server()).isEqualTo(settings.url());
  }
}
