package dev.countersign.client;

import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.M2;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/** Messages 3 and 4: has a token countersigned, but only by an ACP that the user signed in to. */
final class Grants {
  private final Map<URI, Acp> signedIn;
  private final Keys keys;
  private final Narrator narrator;

  Grants(Map<URI, Acp> signedIn, Keys keys, Narrator narrator) {
    this.signedIn = signedIn;
    this.keys = keys;
    this.narrator = narrator;
  }

  Grant request(URI cp, Challenge challenge) throws IOException {
    URI policy = URI.create(challenge.policy());
    // A CP chooses the URI, so it must not steer credentials to anything else on the ACP's host.
    if (!Acp.isPolicy(policy)) {
      throw new CountersignException(Kind.UNTRUSTED, policy + " is not the URI of a policy");
    }
    URI origin = Origins.of(policy);
    Acp acp = signedIn.get(origin);
    if (acp == null) {
      throw new CountersignException(
          Kind.NOT_SIGNED_IN, "not signed in to " + origin + ", which decides about this data");
    }
    GrantRequest asked = new GrantRequest(challenge.token(), keys.ofCp(cp));
    Request request = Request.of("POST", policy, "/grants").withJson(asked.toJson());
    Response answer = acp.send(request);
    narrator.asking(request, asked);
    if (answer.status() != 200) {
      narrator.refused(answer.status());
      // A policy that is gone admits nobody; "not found" would be taken for the data.
      throw answer.failure(
          answer.status() == 404 ? Kind.DENIED : CountersignException.kindOf(answer.status()));
    }
    Grant grant = answer.json(Grant::fromJson);
    narrator.granted(grant);
    M2 m2 = grant.m2();
    if (!m2.token().equals(asked.token())
        || !m2.policy().equals(challenge.policy())
        || !m2.cp().equals(asked.cp())) {
      throw new CountersignException(
          Kind.UNTRUSTED, origin + " signed for another token, policy or CP than it was asked to");
    }
    if (!grant.signature().matches("[\\w-]+\\.\\.[\\w-]+")) {
      throw answer.malformed("the signature is not a detached JWS");
    }
    keys.checkSigner(origin, grant);
    return grant;
  }
}
