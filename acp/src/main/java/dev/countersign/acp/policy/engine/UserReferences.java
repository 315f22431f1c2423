package dev.countersign.acp.policy.engine;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.navigation.CelNavigableAst;
import dev.cel.common.navigation.CelNavigableExpr;
import dev.countersign.acp.identity.Names;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What an expression can learn of the user, as far as its text shows.
 *
 * @param groups its constants, each in the form that a directory's group of that name would have
 * @param scansGroups whether it uses {@code user.groups} other than in {@code 'x' in user.groups}
 * @param attributes those that it reads by name
 * @param scansAttributes whether it uses {@code user.attributes} in any other way
 */
record UserReferences(
    Set<String> groups, boolean scansGroups, Set<String> attributes, boolean scansAttributes) {

  static UserReferences of(CelAbstractSyntaxTree tree) {
    List<CelExpr> nodes =
        CelNavigableAst.fromAst(tree).getRoot().allNodes().map(CelNavigableExpr::expr).toList();
    List<String> attributes = nodes.stream().flatMap(UserReferences::attributeReadBy).toList();
    return new UserReferences(
        nodes.stream()
            .flatMap(UserReferences::textOf)
            .map(Names::directoryGroup)
            .collect(Collectors.toSet()),
        uses(nodes, "user.groups") > nodes.stream().filter(UserReferences::asksForOneGroup).count(),
        Set.copyOf(attributes),
        uses(nodes, "user.attributes") > attributes.size());
  }

  /** A DN is among the user's groups only for an expression that spells it out. */
  boolean canSeeGroup(String group) {
    return groups.contains(group) || (scansGroups && !Names.isDn(group));
  }

  boolean canSeeAttribute(String attribute) {
    return scansAttributes || attributes.contains(attribute);
  }

  private static boolean asksForOneGroup(CelExpr node) {
    CelExpr.CelCall call = node.callOrDefault();
    return call.function().equals("@in")
        && textOf(call.args().get(0)).findAny().isPresent()
        && is(call.args().get(1), "user.groups");
  }

  private static Stream<String> attributeReadBy(CelExpr node) {
    if (node.getKind() == CelExpr.ExprKind.Kind.SELECT
        && is(node.select().operand(), "user.attributes")) {
      return Stream.of(node.select().field());
    }
    CelExpr.CelCall call = node.callOrDefault();
    return call.function().equals("_[_]") && is(call.args().get(0), "user.attributes")
        ? textOf(call.args().get(1))
        : Stream.empty();
  }

  private static Stream<String> textOf(CelExpr node) {
    return node.constantOrDefault().getKind() == CelConstant.Kind.STRING_VALUE
        ? Stream.of(node.constant().stringValue())
        : Stream.empty();
  }

  private static long uses(List<CelExpr> nodes, String variable) {
    return nodes.stream().filter(node -> is(node, variable)).count();
  }

  private static boolean is(CelExpr node, String variable) {
    return node.identOrDefault().name().endsWith(variable);
  }
}
