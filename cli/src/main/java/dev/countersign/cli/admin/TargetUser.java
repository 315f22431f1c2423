package dev.countersign.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Person;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The user whose keys or codes a command is about: oneself, or for an admin anyone. */
final class TargetUser {
  @Option(names = "--of", paramLabel = "USER", description = "Another user's, as an admin.")
  @Nullable String other;

  /** The path lies below that user's. */
  JsonNode call(Invocation invocation, String method, String path, @Nullable JsonNode body)
      throws IOException {
    URI url = invocation.services().acp();
    if (other != null) {
      return invocation
          .managedAcp(url, "admin")
          .call(method, "/users/" + PercentCoding.encode(other) + path, body);
    }
    Person self = invocation.identities().requireAcpUser(url);
    return invocation
        .client(Actor.atAcp(self))
        .acp(url)
        .call(method, "/users/" + PercentCoding.encode(self.name()) + path, body);
  }
}
