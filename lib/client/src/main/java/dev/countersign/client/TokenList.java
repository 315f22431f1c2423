package dev.countersign.client;

import dev.countersign.protocol.Wire;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one request carries in {@code X-Auth-Token}: tokens, and perhaps a CP user's session. */
record TokenList(List<Token> tokens, @Nullable String session) {
  TokenList {
    Set<String> policies = new HashSet<>();
    tokens =
        tokens.stream()
            .filter(token -> policies.add(token.policy()))
            .limit(Wire.MAX_TOKENS_PER_REQUEST - (session == null ? 0 : 1))
            .toList();
  }

  String headerValue() {
    return Stream.concat(tokens.stream().map(Token::value), Stream.ofNullable(session))
        .collect(Collectors.joining(","));
  }

  Request addTo(Request request) {
    String value = headerValue();
    return value.isEmpty() ? request : request.withHeader(Wire.TOKEN_HEADER, value);
  }
}
