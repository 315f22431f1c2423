package dev.countersign.cp.key;

import dev.countersign.cp.access.Narrowing;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Invisibles;
import dev.countersign.protocol.JsonInput;
import java.util.Optional;

/**
 * What a new key is asked to be.
 *
 * @param account the one that was named, or else that of the narrowing's path
 * @param name a label for the owner's list, which is empty unless its maker typed one
 */
public record AccessKeyRequest(Optional<String> account, String name, Narrowing only) {
  public static final int MAX_NAME_LENGTH = 128;

  public AccessKeyRequest {
    if (name.codePointCount(0, name.length()) > MAX_NAME_LENGTH
        || !Invisibles.removed(name).equals(name)) {
      throw new InvalidInputException(
          "a key's name has at most " + MAX_NAME_LENGTH + " characters, all of them visible");
    }
    Optional<String> ofPath = only.path().map(Name::account);
    if (account.isPresent() && ofPath.isPresent() && !account.equals(ofPath)) {
      throw new InvalidInputException("only.path lies in another account than the one named");
    }
    account = account.or(() -> ofPath);
  }

  /** {@code account} is empty if the request names none. */
  public static AccessKeyRequest of(String account, JsonInput body) {
    body.only("name", "only");
    return new AccessKeyRequest(
        account.isEmpty() ? Optional.empty() : Optional.of(Name.ofAccount(account).account()),
        body.optional("name").map(name -> name.text(0, MAX_NAME_LENGTH)).orElse(""),
        Narrowing.in(body));
  }
}
