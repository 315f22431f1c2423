package dev.countersign.acp.policy.engine;

import dev.cel.bundle.Cel;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelIssue;
import dev.cel.common.CelOptions;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.CelSourceLocation;
import dev.cel.common.CelValidationException;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelReference;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.navigation.CelNavigableExpr;
import dev.cel.common.types.ListType;
import dev.cel.common.types.MapType;
import dev.cel.common.types.SimpleType;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionBinding;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.settings.Network;
import jakarta.inject.Singleton;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Compiles CEL. Nothing in the subset that it takes can build a value larger than its inputs. */
@Singleton
public final class ExpressionCompiler {
  private static final int MAX_LENGTH = 2048;
  private static final int MAX_ITERATIONS = 2000;
  private static final int MAX_PATTERNS = 4;
  private static final int MAX_PATTERN_SIZE = 200;
  private static final Set<String> JOINING = Set.of("add_string", "add_bytes", "add_list");

  private final Cel cel =
      CelFactory.standardCelBuilder()
          .setOptions(
              CelOptions.current()
                  .maxExpressionCodePointSize(MAX_LENGTH)
                  .maxParseRecursionDepth(32)
                  .comprehensionMaxIterations(MAX_ITERATIONS)
                  .maxRegexProgramSize(MAX_PATTERN_SIZE)
                  .enableHeterogeneousNumericComparisons(true)
                  .build())
          .setStandardMacros(
              CelStandardMacro.HAS,
              CelStandardMacro.ALL,
              CelStandardMacro.EXISTS,
              CelStandardMacro.EXISTS_ONE)
          .addVar("user.name", SimpleType.STRING)
          .addVar("user.source", SimpleType.STRING)
          .addVar("user.method", SimpleType.STRING)
          .addVar("user.groups", ListType.create(SimpleType.STRING))
          .addVar("user.attributes", MapType.create(SimpleType.STRING, SimpleType.DYN))
          .addVar("now", SimpleType.TIMESTAMP)
          .addVar("client.address", SimpleType.STRING)
          .addVar("cp.thumbprint", SimpleType.STRING)
          .addFunctionDeclarations(
              CelFunctionDecl.newFunctionDeclaration(
                  "inNetwork",
                  CelOverloadDecl.newMemberOverload(
                      "in_network", SimpleType.BOOL, SimpleType.STRING, SimpleType.STRING)))
          .addFunctionBindings(
              CelFunctionBinding.from(
                  "in_network",
                  String.class,
                  String.class,
                  (address, network) -> Network.parse(network).contains(address)))
          .setResultType(SimpleType.BOOL)
          .build();

  CompiledExpression compile(String source) {
    try {
      CelAbstractSyntaxTree tree = cel.compile(source).getAst();
      List<CelExpr> nodes =
          CelNavigableAst.fromAst(tree).getRoot().allNodes().map(CelNavigableExpr::expr).toList();
      nodes.forEach(node -> check(tree, node));
      if (nodes.stream().filter(node -> node.callOrDefault().function().equals("matches")).count()
          > MAX_PATTERNS) {
        throw new InvalidInputException(
            "an expression may use matches at most " + MAX_PATTERNS + " times");
      }
      return new CompiledExpression(
          cel.createProgram(NameComparisons.addTo(tree)),
          UserReferences.of(tree),
          nodes.stream()
              .flatMap(node -> tree.getReference(node.id()).stream())
              .anyMatch(used -> used.name().startsWith("user.")));
    } catch (CelValidationException e) {
      CelIssue first = e.getErrors().get(0);
      throw invalid(first.getSourceLocation(), first.getMessage());
    } catch (CelEvaluationException e) {
      throw new InvalidInputException(String.valueOf(e.getMessage()));
    }
  }

  private static void check(CelAbstractSyntaxTree tree, CelExpr node) {
    try {
      if (tree.getReference(node.id())
          .map(CelReference::overloadIds)
          .filter(ids -> !Collections.disjoint(ids, JOINING))
          .isPresent()) {
        throw new InvalidInputException(
            "+ takes numbers and times, but does not join strings or lists");
      }
      Stream<CelExpr> members =
          Stream.concat(
              node.listOrDefault().elements().stream(),
              node.mapOrDefault().entries().stream()
                  .flatMap(entry -> Stream.of(entry.key(), entry.value())));
      if (!members.allMatch(ExpressionCompiler::isConstant)) {
        throw new InvalidInputException("a list or a map may hold only constants");
      }
      CelExpr.CelCall call = node.callOrDefault();
      if (call.function().equals("matches") || call.function().equals("inNetwork")) {
        checkLastArgument(call.function(), call.args().get(call.args().size() - 1));
      }
    } catch (InvalidInputException e) {
      int offset = tree.getSource().getPositionsMap().getOrDefault(node.id(), 0);
      throw invalid(
          tree.getSource().getOffsetLocation(offset).orElse(CelSourceLocation.NONE),
          String.valueOf(e.getMessage()));
    }
  }

  private static void checkLastArgument(String function, CelExpr argument) {
    if (!isConstant(argument)) {
      throw new InvalidInputException(function + " takes a constant");
    }
    String text = argument.constant().stringValue();
    if (function.equals("inNetwork")) {
      Network.parse(text);
      return;
    }
    try {
      // A repeat within a repeat multiplies, before its size can be asked for.
      if (text.chars().filter(c -> c == '{').count() > 2
          || com.google.re2j.Pattern.compile(text).programSize() > MAX_PATTERN_SIZE) {
        throw new InvalidInputException(
            "the pattern is too large, or has more than two counted repeats");
      }
    } catch (com.google.re2j.PatternSyntaxException e) {
      throw new InvalidInputException("the pattern is wrong: " + e.getDescription());
    }
  }

  private static boolean isConstant(CelExpr node) {
    return node.getKind() == CelExpr.ExprKind.Kind.CONSTANT;
  }

  private static InvalidInputException invalid(CelSourceLocation at, String complaint) {
    return new InvalidInputException(
        (at.getLine() < 1 ? "" : "line %d, column %d: ".formatted(at.getLine(), at.getColumn() + 1))
            + complaint);
  }
}
