package dev.countersign.acp.authn.session;

import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;

/** A session as it is handed to a program that has signed in. */
@RegisterForReflection
public record SessionAnswer(String token, long expiresIn) implements Answer {
  @Override
  public String toString() {
    return "a session's token";
  }
}
