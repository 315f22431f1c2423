package dev.countersign.client;

import dev.countersign.protocol.Guard;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;

/** An owner's guards. A folder's location ends in a slash. */
public final class Guards {
  /** A guard and the name that it protects. */
  public record Guarded(Location location, Guard guard) {}

  private final CountersignClient client;

  Guards(CountersignClient client) {
    this.client = client;
  }

  /**
   * Sets a guard, and returns false if it replaced one. The CP refuses what looks like a slip, such
   * as a folder's name without its slash.
   */
  public boolean put(Location location, Guard guard) throws IOException {
    return put(location, guard, "");
  }

  /** Sets a guard even if it looks like a slip. */
  public boolean putExactly(Location location, Guard guard) throws IOException {
    return put(location, guard, "?exact");
  }

  private boolean put(Location location, Guard guard, String query) throws IOException {
    try (Response answer = client.send(request("PUT", location, query).withJson(guard.toJson()))) {
      return answer.orThrow().status() == 201;
    }
  }

  /** The guard on exactly this name, not one that it inherits. */
  public Guard get(Location location) throws IOException {
    return client.send(request("GET", location, "")).json(Guard::fromJson);
  }

  public void delete(Location location) throws IOException {
    client.send(request("DELETE", location, "")).orThrow().close();
  }

  /** Lists every guard in the location's account. */
  public void list(Location location, Visitor<Guarded> visitor) throws IOException {
    Location account = Location.of(location.cp(), location.account());
    Pages.visit(
        query -> client.send(request("GET", account, "?list&" + query)),
        "guards",
        json ->
            new Guarded(
                json.required("path")
                    .text(path -> Location.of(account.cp(), account.path() + path)),
                Guard.fromJson(json.required("guard"))),
        visitor);
  }

  private static Request request(String method, Location location, String query) {
    return Request.of(
        method, location.cp(), "/guards/" + PercentCoding.encodePath(location.path()) + query);
  }
}
