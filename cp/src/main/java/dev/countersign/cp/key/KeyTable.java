package dev.countersign.cp.key;

import dev.countersign.cp.access.Token;
import dev.countersign.service.http.Page;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Where access keys are kept. */
interface KeyTable {
  enum Outcome {
    ADDED,
    TOKEN_HAS_ENDED,
    TOO_MANY_FOR_TOKEN,
    TOO_MANY_FOR_ACCOUNT
  }

  /** How many live keys may share the new one's account and policy, and one of its tokens. */
  record Room(int inAccount, int onToken) {}

  /** Adds the key, and has the Token Table keep its tokens' rows for as long as it lasts. */
  Uni<Outcome> add(KeyRow row, Room room);

  /** The row as it stands, which may have expired. */
  Uni<Optional<KeyRow>> find(String id);

  Uni<AccessKeyListing> list(String account, Page page);

  Uni<Void> delete(KeyRow row);

  /** Remembers that the key is being used. It is written later. */
  void noteUse(String id);

  /**
   * Some of the accounts in which a guard lists the policy and the signer of one of these tokens.
   * With {@code only}, no other account is looked at.
   */
  Uni<Set<String>> accountsTrusting(List<Token> tokens, Optional<String> only);
}
