package dev.countersign.stack.service;

import dev.countersign.protocol.Wire;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.process.Child;
import dev.countersign.stack.process.Launch;
import dev.countersign.stack.process.StopSignal;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The two packaged services, and the one place that knows how they are launched. */
public enum Service {
  ACP(Wire.JWKS_PATH),
  CP(Wire.DESCRIPTOR_PATH);

  private final String readyPath;

  Service(String readyPath) {
    this.readyPath = readyPath;
  }

  /** Its module's folder, and the name of its log and database in the local stack. */
  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Launch launch(
      Installation programs,
      String name,
      Map<String, String> settings,
      List<String> moreJvmOptions) {
    return new Launch(
        name, programs.command(this, moreJvmOptions), Map.copyOf(settings), StopSignal.TERM);
  }

  /** Waits until the service answers on its well-known route. */
  public void awaitReady(Child process, Endpoint endpoint) throws IOException {
    HttpClient client = endpoint.newClient();
    HttpRequest probe =
        HttpRequest.newBuilder(URI.create(endpoint.url() + readyPath))
            .timeout(Duration.ofSeconds(10))
            .build();
    // A refused connection is much cheaper for a bare socket than for the HTTP client.
    process.awaitReady(() -> Ports.isListening(endpoint.managementPort()));
    process.awaitReady(
        () ->
            client
                .sendAsync(probe, BodyHandlers.discarding())
                .handle((answer, failure) -> failure == null && answer.statusCode() == 200)
                .join());
  }
}
