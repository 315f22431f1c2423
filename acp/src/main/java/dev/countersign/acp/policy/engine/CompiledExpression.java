package dev.countersign.acp.policy.engine;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionResolver;
import dev.cel.runtime.CelLateFunctionBindings;
import dev.cel.runtime.CelRuntime;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.Profile;
import dev.countersign.protocol.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A rule's compiled expression. */
record CompiledExpression(CelRuntime.Program program, UserReferences references, boolean readsUser)
    implements Condition {
  /** The expression is evaluated once for each combination of these. */
  private static final int MAX_UNCERTAIN_GROUPS = 4;

  /** The expression gave neither true nor false. */
  static final class Undecided extends RuntimeException {
    private static final long serialVersionUID = 1;

    Undecided(String why) {
      super(why, null, false, false);
    }

    static Undecided about(String uncertainGroup, Profile profile) {
      return new Undecided(
          "it is uncertain whether the user is in %s: %s"
              .formatted(uncertainGroup, profile.uncertainGroups().get(uncertainGroup)));
    }
  }

  @Override
  public boolean holdsFor(PolicyInput input) {
    Map<String, Object> variables =
        new HashMap<>(
            Map.of(
                "now",
                input.time(),
                "client.address",
                input.address(),
                "cp.thumbprint",
                input.cp()));
    if (input.user().isEmpty()) {
      return evaluate(variables, CelLateFunctionBindings.from());
    }
    Identity user = input.user().get();
    requireCertainAttributes(user.profile());
    variables.put("user.name", user.name());
    variables.put("user.source", Names.sourceOf(user.name()));
    variables.put("user.method", user.method().wireName());
    variables.put("user.attributes", valueOf(user.profile().attributes()));
    return evaluateFor(user, variables);
  }

  /** The answer must be the same whichever of the uncertain groups the user is in. */
  private boolean evaluateFor(Identity user, Map<String, Object> variables) {
    Profile profile = user.profile();
    List<String> uncertain =
        profile.uncertainGroups().keySet().stream().filter(references::canSeeGroup).toList();
    if (uncertain.size() > MAX_UNCERTAIN_GROUPS) {
      throw Undecided.about(uncertain.get(0), profile);
    }
    CelFunctionResolver functions = NameComparisons.functionsFor(user);
    List<String> certain = certainGroups(profile);
    variables.put("user.groups", certain);
    boolean answer = evaluate(variables, functions);
    for (int chosen = 1; chosen < 1 << uncertain.size(); chosen++) {
      List<String> groups = new ArrayList<>(certain);
      BitSet.valueOf(new long[] {chosen}).stream().mapToObj(uncertain::get).forEach(groups::add);
      variables.put("user.groups", groups);
      if (evaluate(variables, functions) != answer) {
        throw Undecided.about(groups.get(groups.size() - 1), profile);
      }
    }
    return answer;
  }

  /** A group with no name of its own is listed by its DN. */
  private List<String> certainGroups(Profile profile) {
    return Stream.concat(
            profile.groups().stream(),
            references.groups().stream().filter(dn -> dn.equals(profile.groupDns().get(dn))))
        .toList();
  }

  private void requireCertainAttributes(Profile profile) {
    for (String attribute : profile.uncertainAttributes()) {
      if (references.canSeeAttribute(attribute)) {
        throw new Undecided("the directory has several values for the attribute " + attribute);
      }
    }
  }

  private boolean evaluate(Map<String, Object> variables, CelFunctionResolver functions) {
    try {
      if (program.eval(variables, functions) instanceof Boolean result) {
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
  public String mismatch() {
    return "its \"when\" is false";
  }

  private static Object valueOf(JsonNode json) {
    return switch (json.getNodeType()) {
      case OBJECT ->
          json.propertyStream()
              .collect(Collectors.toMap(Map.Entry::getKey, member -> valueOf(member.getValue())));
      case ARRAY -> json.valueStream().map(CompiledExpression::valueOf).toList();
      case NUMBER ->
          json.isIntegralNumber() && json.canConvertToLong()
              ? (Object) json.longValue()
              : (Object) json.doubleValue();
      case BOOLEAN -> json.booleanValue();
      default -> json.asText();
    };
  }
}
