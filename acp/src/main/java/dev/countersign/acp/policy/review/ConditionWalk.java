package dev.countersign.acp.policy.review;

import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Goes through one rule's condition, and adds its names and its impossible values to an outline.
 */
final class ConditionWalk {
  /** What it does to a person when a part of the condition holds. */
  private enum Effect {
    ADMITS,
    SHUTS_OUT,
    EITHER;

    Effect negated() {
      return this == EITHER ? this : this == ADMITS ? SHUTS_OUT : ADMITS;
    }
  }

  private final int rule;
  private final LiteralCheck literals;
  private final Outline outline;

  /** By the variables of the loops that the walk is in. */
  private final Map<String, CelExpr> ranges = new HashMap<>();

  ConditionWalk(int rule, LiteralCheck literals, Outline outline) {
    this.rule = rule;
    this.literals = literals;
    this.outline = outline;
  }

  void walk(String condition, boolean denies) {
    visit(literals.parse(condition), denies ? Effect.SHUTS_OUT : Effect.ADMITS);
  }

  private void visit(CelExpr node, Effect effect) {
    CelExpr.CelCall call = node.callOrDefault();
    List<CelExpr> args = call.args();
    switch (call.function()) {
      case "_&&_", "_||_" -> args.forEach(arg -> visit(arg, effect));
      case "!_" -> visit(args.get(0), effect.negated());
      case "exists", "all", "exists_one" -> visitLoop(call, effect);
      default -> {
        switch (call.function()) {
          case "_==_", "@in" -> compareBothWays(args, effect);
          case "_!=_" -> compareBothWays(args, effect.negated());
          default -> complain(literals.faultInCall(call));
        }
        Stream.concat(call.target().stream(), args.stream())
            .forEach(part -> visit(part, Effect.EITHER));
      }
    }
  }

  private void visitLoop(CelExpr.CelCall loop, Effect effect) {
    CelExpr range = loop.target().orElseThrow();
    String variable = pathOf(loop.args().get(0));
    CelExpr body = loop.args().get(1);
    Effect inside = loop.function().equals("exists_one") ? Effect.EITHER : effect;
    CelExpr outer = ranges.put(variable, range);
    visit(body, inside);
    ranges.compute(variable, (name, inner) -> outer);
  }

  /** A loop's variable stands for the list that it runs through. */
  private CelExpr resolved(CelExpr node) {
    return ranges.getOrDefault(pathOf(node), node);
  }

  private void compareBothWays(List<CelExpr> sides, Effect effect) {
    CelExpr left = resolved(sides.get(0));
    CelExpr right = resolved(sides.get(1));
    constantsIn(right).forEach(value -> compare(left, value, effect));
    constantsIn(left).forEach(value -> compare(right, value, effect));
  }

  private void compare(CelExpr subject, CelConstant value, Effect effect) {
    if (value.getKind() == CelConstant.Kind.INT64_VALUE) {
      complain(LiteralCheck.faultInTimePart(subject.callOrDefault(), value.int64Value()));
    } else if (value.getKind() == CelConstant.Kind.STRING_VALUE) {
      String path = pathOf(subject);
      switch (path) {
        case "user.name" -> mention(Mention.Kind.USER, value, effect);
        case "user.groups" -> mention(Mention.Kind.GROUP, value, effect);
        case "user.source" -> mention(Mention.Kind.SOURCE, value, effect);
        default -> complain(LiteralCheck.faultInValue(path, value.stringValue()));
      }
    }
  }

  private void mention(Mention.Kind kind, CelConstant name, Effect effect) {
    outline
        .mentions()
        .add(new Mention(rule, "when", kind, name.stringValue(), effect != Effect.ADMITS));
  }

  private void complain(Optional<String> fault) {
    fault.ifPresent(it -> outline.findings().add(new Finding(rule, "when", it, true)));
  }

  private static List<CelConstant> constantsIn(CelExpr node) {
    return Stream.concat(Stream.of(node), node.listOrDefault().elements().stream())
        .filter(each -> each.getKind() == CelExpr.ExprKind.Kind.CONSTANT)
        .map(CelExpr::constant)
        .toList();
  }

  /** A variable's dotted name, and the empty string for anything else. */
  private static String pathOf(CelExpr node) {
    return node.getKind() == CelExpr.ExprKind.Kind.SELECT
        ? pathOf(node.select().operand()) + "." + node.select().field()
        : node.identOrDefault().name();
  }
}
