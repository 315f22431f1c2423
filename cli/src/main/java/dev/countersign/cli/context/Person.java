package dev.countersign.cli.context;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.config.SignIn;
import dev.countersign.client.Credentials;
import dev.countersign.protocol.Json;
import java.net.URI;
import java.time.Instant;

/** A user at one service, and where the credentials came from: a sign-in, or a variable. */
public record Person(URI service, String name, Credentials credentials, String source) {
  static Person of(SignIn signIn) {
    return new Person(signIn.service(), signIn.user(), signIn.session(), "login");
  }

  static Person of(URI service, String name, String password, String variable) {
    return new Person(service, name, new Credentials.Password(name, password), variable);
  }

  public ObjectNode toJson() {
    return Json.object().put("user", name).put("service", service.toString()).put("source", source);
  }

  @Override
  public String toString() {
    boolean expired =
        credentials instanceof Credentials.Session session
            && session.expires().isBefore(Instant.now());
    return "%s at %s (%s%s)".formatted(name, service, source, expired ? ", expired" : "");
  }
}
