package dev.countersign.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One call to a CP: sends it, meets the challenges, and sends it again. Used by one thread. */
final class Handshake {
  /** Enough for a copy between two full guards, taken one challenge at a time. */
  private static final int MAX_ROUNDS = 2 * Guard.MAX_RULES + 4;

  private final CpLink cp;
  private final TokenCollector collector;
  private TokenList sent = new TokenList(List.of(), null);
  private boolean sessionRenewed;

  Handshake(CpLink cp) {
    this.cp = cp;
    this.collector = new TokenCollector(cp);
  }

  /** Returns the CP's first answer that is not a 401. */
  Response send(Request request) throws IOException {
    return send(request, answer -> true);
  }

  /**
   * Meets a site's challenges before a large body is sent. Traefik and Caddy hang up on a body that
   * they refuse, and the JDK then never reads their answer.
   */
  Response sendAfterPreflight(Request request) throws IOException {
    Request preflight =
        new Request("OPTIONS", request.url(), request.headers(), Body.EMPTY)
            .withHeader(Wire.PREFLIGHT_HEADER, request.method());
    Predicate<Response> foretellsRefusal =
        answer -> !answer.header(Wire.PREFLIGHT_HEADER).isEmpty();
    Response answer = send(preflight, foretellsRefusal);
    if (foretellsRefusal.test(answer)) {
      return answer;
    }
    answer.close();
    return send(request);
  }

  private Response send(Request request, Predicate<Response> heeded) throws IOException {
    for (int round = 0; round < MAX_ROUNDS; round++) {
      Response answer = attempt(request);
      if (!heeded.test(answer)) {
        return answer;
      }
      if (answer.status() == 401) {
        JsonNode problem = answer.problem();
        if (!request.body().isRepeatable()) {
          throw new CountersignException(
              Kind.NOT_SIGNED_IN,
              cp.origin() + " wants another token, and the body cannot be sent twice");
        }
        meet(request, answer, Challenges.ofRefusal(answer, problem), problem);
      } else if (answer.status() == 403 && request.body().isRepeatable() && tryAlternative()) {
        answer.close();
      } else {
        return answer;
      }
    }
    throw collector.endless();
  }

  /** Gets the tokens for an operation without doing it, and returns all that it should carry. */
  TokenList prepare(Operation operation, String rawPath) throws IOException {
    Request question =
        Request.of("POST", cp.origin(), "/tokens")
            .withJson(Json.object().put("operation", operation.wireName()).put("path", rawPath));
    for (int round = 0; round < MAX_ROUNDS; round++) {
      presentAllBut(0);
      Response answer = send(question);
      Challenges lacking = answer.json(Challenges::fromJson);
      if (lacking.list().isEmpty()) {
        return sent;
      }
      meet(question, answer, lacking, Json.object());
    }
    throw collector.endless();
  }

  private void meet(Request request, Response answer, Challenges challenges, JsonNode problem)
      throws IOException {
    if (!challenges.list().isEmpty()) {
      cp.reporter().challenged(request, answer.status(), challenges);
    }
    if (!collector.meet(challenges, sent).isEmpty() || renewSession()) {
      return;
    }
    if (!challenges.list().isEmpty()) {
      throw collector.failure();
    }
    // With no challenge, only an owner would get in: there is nothing for a consumer to sign in to.
    throw answer.failure(sent.session() == null ? Kind.DENIED : Kind.NOT_SIGNED_IN, problem);
  }

  /** Under {@code any}, a level or a key that one rule refuses leaves the other rules open. */
  private boolean tryAlternative() throws IOException {
    return !collector.meet(collector.alternatives(), sent).isEmpty();
  }

  /** A CP treats a session that has ended like none, so only a new one shows whether it had. */
  private boolean renewSession() {
    SessionKeeper keeper = cp.session();
    String session = sent.session();
    if (sessionRenewed || keeper == null || session == null) {
      return false;
    }
    sessionRenewed = true;
    return keeper.discard(session);
  }

  private Response attempt(Request request) throws IOException {
    // A request has room for one grant, which belongs to its first token.
    List<Token> unpresented = presentAllBut(1);
    sent =
        new TokenList(
            Stream.of(unpresented, collector.gathered(), cp.tokens().ready())
                .flatMap(List::stream)
                .toList(),
            session());
    return unpresented.isEmpty()
        ? cp.transport().send(sent.addTo(request))
        : present(unpresented.get(0), sent.addTo(request));
  }

  /** Presents grants at {@code /tokens/self}, and returns the tokens whose grants it left. */
  private List<Token> presentAllBut(int count) throws IOException {
    List<Token> waiting = collector.gathered().stream().filter(t -> !t.isPresented()).toList();
    int left = Math.min(count, waiting.size());
    for (Token token : waiting.subList(left, waiting.size())) {
      Instant now = cp.clock().instant();
      Request request = Request.of("PUT", cp.origin(), "/tokens/self");
      Response answer = present(token, new TokenList(List.of(token), session()).addTo(request));
      switch (answer.status()) {
        case 401 -> answer.close(); // Too late: the next round brings a fresh challenge.
        case 403 -> collector.reject(token, answer.failure(Kind.DENIED));
        default -> {
          int seconds =
              answer.json(json -> json.required("expires_in").integer(0, Wire.MAX_LIFETIME));
          token.expireAt(now.plusSeconds(seconds));
        }
      }
    }
    return waiting.subList(0, left);
  }

  private Response present(Token token, Request request) throws IOException {
    Map<String, String> headers = new LinkedHashMap<>(request.headers());
    headers.putAll(token.grant().toHeaders());
    Response answer =
        cp.transport().send(new Request(request.method(), request.url(), headers, request.body()));
    token.markPresented();
    cp.reporter().presented(request, token.grant(), answer.status());
    return answer;
  }

  private @Nullable String session() throws IOException {
    SessionKeeper keeper = cp.session();
    return keeper == null ? null : keeper.token();
  }
}
