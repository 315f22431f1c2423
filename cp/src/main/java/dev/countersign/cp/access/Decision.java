package dev.countersign.cp.access;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Refusal.Forbidden;
import java.util.List;

/** The answer of {@link Access} to a request. */
public sealed interface Decision {
  /** Returns the permit, or else throws the refusal. */
  Permit orRefuse();

  /** {@code by} holds the tokens that met a rule, and none for an owner or the public. */
  record Permitted(Permit permit, List<Token> by) implements Decision {
    @Override
    public Permit orRefuse() {
      return permit;
    }
  }

  /** Message 2. When {@code oneIsEnough}, a grant for any one challenge would do. */
  record Challenged(List<Challenge> challenges, boolean oneIsEnough) implements Decision {
    public ObjectNode toJson() {
      ObjectNode json = Json.object().put("require", oneIsEnough ? "any" : "all");
      json.putArray("challenges").addAll(challenges.stream().map(Challenge::toJson).toList());
      return json;
    }

    @Override
    public Permit orRefuse() {
      throw new ChallengeRequired(this);
    }
  }

  /** No further token would help. An anonymous caller might yet sign in as the owner. */
  record Denied(Reason reason, Need need, boolean anonymous) implements Decision {
    /** Where Swift's tools and rclone put the segments of a container's large files. */
    private static final String SEGMENTS_SUFFIX = "_segments";

    @Override
    public Permit orRefuse() {
      throw anonymous ? Access.unauthorized(detail()) : new Forbidden(detail());
    }

    private String detail() {
      String operation = need.operation().wireName();
      if (need.name().isReserved()) {
        return "containers named " + Name.RESERVED_PREFIX + "... are the CP's own";
      }
      if (reason == Reason.LEVEL) {
        return "the token's level may not " + operation + " here";
      }
      if (reason == Reason.NARROWED) {
        return need.isOwnership()
            ? "an access key opens data, but not guards or the account's settings"
            : "these credentials were narrowed, and may not " + operation + " here";
      }
      if (reason == Reason.NO_TOKEN) {
        return "this needs a token that the policy's ACP has countersigned, and these credentials"
            + " stand on none; get some with: countersign access-key create";
      }
      // Swift's own client shows only the first 60 characters of an error's body.
      return need.name().container().endsWith(SEGMENTS_SUFFIX)
          ? "the _segments container needs a guard too: none lets a consumer "
              + operation
              + " there. Its owner can add one with: countersign guard set --segments"
          : "only the owner may " + operation + " here: no guard admits a consumer";
    }
  }

  enum Reason {
    /** The token fits the rule, but its level is not in the Access Table. */
    LEVEL,
    /** No guard lets any consumer do this. */
    CLOSED,
    /** The credentials were made for less, whatever the guards say. */
    NARROWED,
    /** A further token would do, but this client cannot answer a challenge. */
    NO_TOKEN
  }
}
