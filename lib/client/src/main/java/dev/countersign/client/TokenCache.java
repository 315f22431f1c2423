package dev.countersign.client;

import dev.countersign.protocol.Grant;
import java.io.IOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One CP's tokens by policy, the most recently needed first. */
final class TokenCache {
  private static final int MAX_TOKENS = 256;
  private static final int LOCKS = 16;

  @FunctionalInterface
  interface Granter {
    Grant grant() throws IOException;
  }

  private final Deque<Token> tokens = new ArrayDeque<>();
  private final List<Object> locks = Stream.generate(Object::new).limit(LOCKS).toList();
  private final InstantSource clock;

  TokenCache(InstantSource clock) {
    this.clock = clock;
  }

  /** The tokens worth sending unasked. One that is due for renewal is left out, to be replaced. */
  synchronized List<Token> ready() {
    Instant now = clock.instant();
    return tokens.stream().filter(token -> token.isPresented() && token.isFresh(now)).toList();
  }

  /**
   * A token for the policy other than those that the CP has just passed over. Threads that are
   * challenged together wait for one grant and share it.
   */
  Token obtain(String policy, List<Token> passedOver, Granter granter) throws IOException {
    synchronized (locks.get(Math.floorMod(policy.hashCode(), LOCKS))) {
      Instant now = clock.instant();
      Token token = find(policy);
      if (token == null || !token.isFresh(now) || passedOver.contains(token)) {
        token = new Token(granter.grant(), now);
      }
      putFirst(token);
      return token;
    }
  }

  synchronized void forget(String value) {
    tokens.removeIf(token -> token.value().equals(value));
  }

  private synchronized @Nullable Token find(String policy) {
    return tokens.stream().filter(token -> token.policy().equals(policy)).findAny().orElse(null);
  }

  private synchronized void putFirst(Token token) {
    tokens.removeIf(other -> other.policy().equals(token.policy()));
    tokens.addFirst(token);
    if (tokens.size() > MAX_TOKENS) {
      tokens.removeLast();
    }
  }
}
