package dev.countersign.it.bench;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.VerifyingKey;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;

/** A consumer who goes through all five messages for each read, on two kept-alive connections. */
final class Rounds implements AutoCloseable {
  private final RawHttp toCp;
  private final RawHttp toAcp;
  private final VerifyingKey cpKey;
  private final String session;

  Rounds(Cp cp, Acp acp, AcpUser user) {
    toCp = cp.raw();
    toAcp = acp.raw();
    cpKey = cp.key();
    session = user.session();
  }

  String read(String path) {
    Challenge challenge =
        Challenge.fromHeader(toCp.head("GET " + path).read().header("WWW-Authenticate")).get(0);
    List<String> headers = new ArrayList<>(List.of("X-Auth-Token: " + challenge.token()));
    grant(challenge).toHeaders().forEach((name, value) -> headers.add(name + ": " + value));
    return toCp.head("GET " + path, headers.toArray(String[]::new)).read().body();
  }

  Grant grant(Challenge challenge) {
    String body = new GrantRequest(challenge.token(), cpKey).toJson().toString();
    toAcp.head(
        "POST " + URI.create(challenge.policy()).getRawPath() + "/grants",
        "Authorization: Bearer " + session,
        "Content-Length: " + body.length());
    return Grant.fromJson(JsonInput.parse(toAcp.send(body).read().body()));
  }

  @Override
  public void close() {
    toCp.close();
    toAcp.close();
  }
}
