package dev.countersign.cli.config;

import dev.countersign.cli.terminal.Shell;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Urls;
import dev.countersign.protocol.VerifyingKey;
import java.io.IOException;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The thumbprints of the keys that are accepted from a service. */
public final class Pins {
  private static final int MAX_SERVICES = 1000;
  private static final int MAX_KEYS = 32;

  private final ConfigFile file;

  public Pins(Shell shell) {
    this.file = new ConfigFile(shell, "pins.json");
  }

  public Map<URI, List<String>> all() throws IOException {
    return file.read(
        json -> {
          Map<URI, List<String>> pins = new LinkedHashMap<>();
          json.members(MAX_SERVICES)
              .forEach(
                  (service, keys) ->
                      pins.put(
                          URI.create(Urls.parseOrigin(service)),
                          keys.list(1, MAX_KEYS, key -> key.text(VerifyingKey::checkThumbprint))));
          return pins;
        });
  }

  public void set(URI service, List<String> thumbprints) throws IOException {
    if (thumbprints.size() > MAX_KEYS) {
      throw new InvalidInputException("a service has at most " + MAX_KEYS + " pinned keys");
    }
    file.update(content -> content.set(service.toString(), Json.strings(thumbprints)));
  }

  public void remove(URI service) throws IOException {
    file.update(content -> content.remove(service.toString()));
  }
}
