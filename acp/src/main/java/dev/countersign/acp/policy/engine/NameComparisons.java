package dev.countersign.acp.policy.engine;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelMutableAst;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.ast.CelMutableExpr.CelMutableCall;
import dev.cel.common.ast.CelMutableExpr.CelMutableComprehension;
import dev.cel.common.ast.CelReference;
import dev.cel.common.types.CelType;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelFunctionResolver;
import dev.cel.runtime.CelLateFunctionBindings;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import java.text.Normalizer;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Makes an expression compare names as a rule's lists do. Whatever it compares with the user's name
 * or a group is wrapped in a call, which brings that value into the form of this user's names.
 * Other strings, such as attributes compared with constants, stay as they are.
 */
final class NameComparisons {
  private static final String AS_NAME = "@as_name";
  private static final String AS_GROUP = "@as_group";
  private static final String AS_PATTERN = "@as_pattern";

  /** What kind of name a part of the expression yields, alone or in a list. */
  private enum NameKind {
    NO_NAME,
    USER,
    GROUP;

    NameKind or(NameKind other) {
      return compareTo(other) >= 0 ? this : other;
    }
  }

  private final Map<Long, CelReference> references;
  private final Map<Long, CelType> types;
  private long lastId;

  private NameComparisons(CelAbstractSyntaxTree tree) {
    references = new HashMap<>(tree.getReferenceMap());
    types = new HashMap<>(tree.getTypeMap());
    lastId = Integer.MAX_VALUE;
  }

  /** The checked tree with the calls added. Evaluate it with {@link #functionsFor}. */
  static CelAbstractSyntaxTree addTo(CelAbstractSyntaxTree tree) {
    NameComparisons rewrite = new NameComparisons(tree);
    CelMutableAst copy = CelMutableAst.fromCelAst(tree);
    rewrite.visit(copy.expr(), Map.of("user.name", NameKind.USER, "user.groups", NameKind.GROUP));
    return CelAbstractSyntaxTree.newCheckedAst(
        copy.toParsedAst().getExpr(), tree.getSource(), rewrite.references, rewrite.types);
  }

  static CelFunctionResolver functionsFor(Identity user) {
    UnaryOperator<String> exact = text -> Normalizer.normalize(text, Normalizer.Form.NFC);
    UnaryOperator<String> group =
        text -> {
          String name = Names.directoryGroup(text);
          return user.profile().groupDns().getOrDefault(name, name);
        };
    boolean folds = user.ignoresCase();
    return CelLateFunctionBindings.from(
        binding(AS_NAME, folds ? Names::folded : exact),
        binding(AS_GROUP, folds ? group : exact),
        binding(AS_PATTERN, pattern -> (folds ? "(?i)" : "") + exact.apply(pattern)));
  }

  /** A loop passes the same list again and again, so each value is converted once. */
  @SuppressWarnings("Immutable") // A binding serves one decision, on one thread.
  private static CelFunctionBinding binding(String function, UnaryOperator<String> form) {
    IdentityHashMap<Object, Object> done = new IdentityHashMap<>();
    return CelFunctionBinding.from(
        function, Object.class, value -> done.computeIfAbsent(value, it -> convert(it, form)));
  }

  private static Object convert(Object value, UnaryOperator<String> form) {
    if (value instanceof List<?> list) {
      return list.stream().map(element -> convert(element, form)).toList();
    }
    if (value instanceof Map<?, ?> map) {
      Map<Object, Object> converted = new HashMap<>();
      map.forEach((key, member) -> converted.putIfAbsent(convert(key, form), member));
      return Collections.unmodifiableMap(converted);
    }
    return value instanceof String text ? form.apply(text) : value;
  }

  /** Lists and maps hold only constants, so there is nothing to visit in them. */
  private NameKind visit(CelMutableExpr node, Map<String, NameKind> variables) {
    return switch (node.getKind()) {
      case IDENT ->
          variables.getOrDefault(node.ident().name().replaceFirst("^\\.", ""), NameKind.NO_NAME);
      case CALL -> visitCall(node.call(), variables);
      case COMPREHENSION -> visitLoop(node.comprehension(), variables);
      case SELECT -> {
        visit(node.select().operand(), variables);
        yield NameKind.NO_NAME;
      }
      default -> NameKind.NO_NAME;
    };
  }

  private NameKind visitLoop(CelMutableComprehension loop, Map<String, NameKind> variables) {
    Map<String, NameKind> inside = new HashMap<>(variables);
    inside.put(loop.iterVar(), visit(loop.iterRange(), variables));
    visit(loop.loopStep(), inside);
    return NameKind.NO_NAME;
  }

  private NameKind visitCall(CelMutableCall call, Map<String, NameKind> variables) {
    NameKind kind = call.target().map(target -> visit(target, variables)).orElse(NameKind.NO_NAME);
    NameKind last = NameKind.NO_NAME;
    for (CelMutableExpr argument : call.args()) {
      last = visit(argument, variables);
      kind = kind.or(last);
    }
    if (kind == NameKind.NO_NAME) {
      return kind;
    }
    String whole = kind == NameKind.GROUP ? AS_GROUP : AS_NAME;
    switch (call.function()) {
      case "_==_", "_!=_", "@in" -> wrapOperands(call, whole);
      case "startsWith", "endsWith", "contains", "_<_", "_<=_", "_>_", "_>=_" ->
          wrapOperands(call, AS_NAME);
      case "matches" -> {
        int pattern = call.args().size() - 1;
        call.setArg(pattern, wrapped(call.args().get(pattern), AS_PATTERN));
      }
      case "_[_]" -> {
        if (last == NameKind.NO_NAME) {
          return kind;
        }
        wrapOperands(call, whole);
      }
      case "_?_:_", "dyn", "string" -> {
        return kind;
      }
      default -> {}
    }
    return NameKind.NO_NAME;
  }

  private void wrapOperands(CelMutableCall call, String function) {
    call.target().ifPresent(target -> call.setTarget(wrapped(target, function)));
    call.setArgs(call.args().stream().map(argument -> wrapped(argument, function)).toList());
  }

  private CelMutableExpr wrapped(CelMutableExpr operand, String function) {
    if (operand.getKind() == CelExpr.ExprKind.Kind.IDENT
        && operand.ident().name().equals("user.groups")) {
      return operand;
    }
    long id = ++lastId;
    references.put(id, CelReference.newBuilder().addOverloadIds(function).build());
    types.put(id, types.get(operand.id()));
    return CelMutableExpr.ofCall(id, CelMutableCall.create(function, operand));
  }
}
