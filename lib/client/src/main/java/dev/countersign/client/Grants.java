package dev.countersign.client;

import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Messages 3 and 4. Credentials go only to an ACP that the user signed in to. Any other is asked
 * without them, and may name partners, whose grants are then got in the same way.
 */
final class Grants {
  private static final int MAX_CHAIN = 5;
  private static final int MAX_POLICIES = 32;

  private final Map<URI, Acp> signedIn;
  private final Transport transport;
  private final Keys keys;
  private final MessageReporter reporter;

  Grants(Map<URI, Acp> signedIn, Transport transport, Keys keys, MessageReporter reporter) {
    this.signedIn = signedIn;
    this.transport = transport;
    this.keys = keys;
    this.reporter = reporter;
  }

  Grant request(URI cp, Challenge challenge) throws IOException {
    return request(cp, challenge, List.of(), new AtomicInteger());
  }

  /** {@code chain} holds the policies that are waiting for this grant. */
  private Grant request(
      URI verifier, Challenge challenge, List<String> chain, AtomicInteger policiesAsked)
      throws IOException {
    URI policy = URI.create(challenge.policy());
    // A CP chooses the URI, so it must not steer credentials to anything else on the ACP's host.
    if (!Acp.isPolicy(policy)) {
      throw new CountersignException(Kind.UNTRUSTED, policy + " is not the URI of a policy");
    }
    if (chain.contains(challenge.policy())) {
      throw new CountersignException(Kind.DENIED, "the partners of " + policy + " lead back to it");
    }
    if (chain.size() == MAX_CHAIN || policiesAsked.incrementAndGet() > MAX_POLICIES) {
      throw new CountersignException(
          Kind.DENIED,
          "a chain of partners may have at most %d policies, and %d in all its branches"
              .formatted(MAX_CHAIN, MAX_POLICIES));
    }
    Acp acp = signedIn.get(Origins.of(policy));
    CountersignException refusal =
        new CountersignException(
            Kind.NOT_SIGNED_IN,
            "not signed in to " + Origins.of(policy) + ", which decides about this data");
    if (signedIn.isEmpty()) {
      throw refusal;
    }
    GrantRequest asked = new GrantRequest(challenge.token(), keys.ofCp(verifier));
    Request request = Request.of("POST", policy, "/grants").withJson(asked.toJson());
    if (acp != null) {
      try {
        return grantIn(acp.send(request), request, asked, challenge);
      } catch (CountersignException e) {
        if (e.kind() != Kind.DENIED || signedIn.size() == 1) {
          throw e;
        }
        refusal = e;
      }
    }
    List<String> longer = Stream.concat(chain.stream(), Stream.of(challenge.policy())).toList();
    List<CountersignException> refusals = new ArrayList<>();
    for (Challenge next : partnersOf(request)) {
      try {
        Grant partners = request(request.origin(), next, longer, policiesAsked);
        Map<String, String> headers = new HashMap<>(request.headers());
        headers.putAll(partners.toHeaders());
        headers.put(Wire.TOKEN_HEADER, next.token());
        return grantIn(
            transport.send(new Request(request.method(), request.url(), headers, request.body())),
            request,
            asked,
            challenge);
      } catch (CountersignException e) {
        refusals.add(e);
      }
    }
    throw refusals.stream()
        .min(Comparator.comparing(CountersignException::kind))
        .filter(gravest -> acp == null)
        .orElse(refusal);
  }

  /** An ACP that cannot be asked has no partners, as far as this user can tell. */
  private List<Challenge> partnersOf(Request request) throws IOException {
    try (Response answer = transport.send(request)) {
      Challenges challenges =
          answer.status() == 401 ? Challenges.ofRefusal(answer, Json.object()) : Challenges.NONE;
      if (!challenges.list().isEmpty()) {
        reporter.referred(request, challenges);
      }
      return challenges.list();
    } catch (CountersignException e) {
      return List.of();
    }
  }

  private Grant grantIn(Response answer, Request request, GrantRequest asked, Challenge challenge)
      throws IOException {
    reporter.asking(request, asked, signedIn.containsKey(request.origin()));
    if (answer.status() != 200) {
      reporter.refused(answer.status());
      // A policy that is gone admits nobody; "not found" would be taken for the data.
      throw answer.failure(
          answer.status() == 404 ? Kind.DENIED : CountersignException.kindOf(answer.status()));
    }
    Grant grant = answer.json(Grant::fromJson);
    reporter.granted(grant);
    M2 m2 = grant.m2();
    if (!m2.token().equals(asked.token())
        || !m2.policy().equals(challenge.policy())
        || !m2.cp().equals(asked.cp())) {
      throw new CountersignException(
          Kind.UNTRUSTED,
          request.origin() + " signed for another token, policy or CP than it was asked to");
    }
    if (!grant.signature().matches("[\\w-]+\\.\\.[\\w-]+")) {
      throw answer.malformed("the signature is not a detached JWS");
    }
    keys.checkSigner(request.origin(), grant);
    return grant;
  }
}
