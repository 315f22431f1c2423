package dev.countersign.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.time.Instant;
import java.util.Base64;
import java.util.Optional;

/** One CP's access keys, for programs that take only a key and a secret. */
public final class AccessKeys {
  private static final int MAX_TEXT_LENGTH = 4096;

  /** A new key. The CP never shows its secret again. An owner's does not expire. */
  public record Created(String id, String secret, Optional<Instant> expires) {
    @Override
    public String toString() {
      return "the access key " + id;
    }
  }

  /**
   * A key as the account's owner sees it.
   *
   * @param user whose key it is, for an owner's
   * @param policy what it was granted under, for a consumer's
   */
  public record Listed(
      String id,
      Optional<String> name,
      Optional<String> user,
      Optional<String> policy,
      Narrowing only,
      Instant created,
      Optional<Instant> expires,
      Optional<Instant> lastUsed) {}

  private final Cp cp;
  private final CpLink link;

  AccessKeys(Cp cp, CpLink link) {
    this.cp = cp;
    this.link = link;
  }

  /**
   * Trades a pass from {@link Cp#authorize} for a key. The CP and the account's owner see the name,
   * so a consumer who wants to stay unknown leaves it empty.
   */
  public Created create(Pass pass, String account, String name, Narrowing only) throws IOException {
    ObjectNode body = name.isEmpty() ? Json.object() : Json.object().put("name", name);
    Request request =
        Request.of("POST", link.origin(), "/access-keys?account=" + PercentCoding.encode(account))
            .withJson(only.addTo(body))
            .withHeader(Wire.TOKEN_HEADER, pass.token());
    return link.transport().send(request).json(AccessKeys::created);
  }

  /** For an owner: every key of the account, also those of consumers. */
  public void list(String account, Visitor<Listed> visitor) throws IOException {
    String path = "/access-keys?account=" + PercentCoding.encode(account) + "&";
    Pages.visit(
        query -> cp.send(Request.of("GET", link.origin(), path + query)),
        "access_keys",
        this::listed,
        visitor);
  }

  /** For the owner of the key's account. */
  public void delete(String id) throws IOException {
    cp.send(deletion(id)).orThrow().close();
  }

  /** For a consumer who still has the pass from which the key was made. */
  public void delete(String id, Pass pass) throws IOException {
    link.transport()
        .send(deletion(id).withHeader(Wire.TOKEN_HEADER, pass.token()))
        .orThrow()
        .close();
  }

  /** For a consumer who has only the key. An owner's key cannot delete itself. */
  public void deleteWithSecret(String id, String secret) throws IOException {
    String basic =
        "Basic " + Base64.getEncoder().encodeToString((id + ":" + secret).getBytes(UTF_8));
    link.transport().send(deletion(id).withHeader("Authorization", basic)).orThrow().close();
  }

  private Request deletion(String id) {
    return Request.of("DELETE", link.origin(), "/access-keys/" + PercentCoding.encode(id));
  }

  private static Created created(JsonInput json) {
    return new Created(
        word(json.required("AccessKeyId")),
        word(json.required("SecretAccessKey")),
        json.optional("Expiration").map(AccessKeys::time));
  }

  private Listed listed(JsonInput json) {
    return new Listed(
        word(json.required("id")),
        text(json, "name"),
        text(json, "user"),
        text(json, "policy"),
        json.optional("only")
            .map(it -> Narrowing.fromJson(it, link.origin()))
            .orElse(Narrowing.NONE),
        time(json.required("created")),
        json.optional("expires").map(AccessKeys::time),
        json.optional("last_used").map(AccessKeys::time));
  }

  /** Ids and secrets are pasted into shells and settings, where a CP must not get to add more. */
  private static String word(JsonInput json) {
    String text = json.text(MAX_TEXT_LENGTH);
    if (!text.matches("[A-Za-z0-9+/=_-]+")) {
      throw json.invalid("holds a character that no key has");
    }
    return text;
  }

  private static Optional<String> text(JsonInput json, String member) {
    return json.optional(member).map(value -> value.text(MAX_TEXT_LENGTH));
  }

  private static Instant time(JsonInput json) {
    return Times.ofListing(json.text(MAX_TEXT_LENGTH))
        .orElseThrow(() -> json.invalid("must be a time"));
  }
}
