package dev.countersign.acp.policy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.countersign.acp.identity.Names;
import dev.countersign.protocol.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A rule's compiled expression. */
record When(CelRuntime.Program program, boolean readsUser) implements Condition {
  /** The expression gave neither true nor false. */
  static final class Undecided extends RuntimeException {
    private static final long serialVersionUID = 1;

    Undecided(String why) {
      super(why, null, false, false);
    }
  }

  @Override
  public boolean holdsFor(Question question) {
    Map<String, Object> variables =
        new HashMap<>(
            Map.of(
                "now",
                question.time(),
                "client.address",
                question.address(),
                "cp.thumbprint",
                question.cp()));
    question
        .user()
        .ifPresent(
            user ->
                variables.putAll(
                    Map.of(
                        "user.name",
                        user.name(),
                        "user.source",
                        Names.sourceOf(user.name()),
                        "user.method",
                        user.method().wireName(),
                        "user.groups",
                        List.copyOf(user.groups()),
                        "user.attributes",
                        valueOf(user.profile().attributes()))));
    try {
      if (program.eval(variables) instanceof Boolean result) {
        return result;
      }
      throw new Undecided("it is neither true nor false");
    } catch (CelEvaluationException e) {
      throw new Undecided(
          Text.abridged(
              String.valueOf(e.getMessage())
                  .replaceFirst("^evaluation error[^ ]* (at [^ ]* )?", "")));
    }
  }

  @Override
  public String objection() {
    return "its \"when\" is false";
  }

  private static Object valueOf(JsonNode json) {
    return switch (json.getNodeType()) {
      case OBJECT ->
          json.propertyStream()
              .collect(Collectors.toMap(Map.Entry::getKey, member -> valueOf(member.getValue())));
      case ARRAY -> json.valueStream().map(When::valueOf).toList();
      case NUMBER ->
          json.isIntegralNumber() && json.canConvertToLong()
              ? (Object) json.longValue()
              : (Object) json.doubleValue();
      case BOOLEAN -> json.booleanValue();
      default -> json.asText();
    };
  }
}
