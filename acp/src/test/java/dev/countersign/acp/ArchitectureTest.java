package dev.countersign.acp;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.AccessTarget;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import dev.countersign.acp.identity.Admits;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import java.lang.reflect.Parameter;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final Pattern SYSTEM_CLOCK =
      Pattern.compile(
          String.join(
              "|",
              "java.time.\\w+.now\\((java.time.ZoneId)?\\)",
              "java.time.(Clock|InstantSource).(system|tick).*",
              "java.lang.System.currentTimeMillis\\(\\)",
              "java.util.Date.<init>\\(\\)"));

  @Test
  void packagesHaveNoCyclesAtAnyDepth() {
    for (JavaPackage parent : packages()) {
      slices()
          .assignedFrom(childrenOf(parent.getName()))
          .should()
          .beFreeOfCycles()
          .check(MainClasses.ALL);
    }
  }

  @Test
  void everyPackageSaysWhatBelongsInIt() {
    // The compiler writes no class for a package-info without annotations, so look at the source.
    assertThat(packages())
        .map(
            each -> Path.of("src/main/java", each.getName().replace('.', '/'), "package-info.java"))
        .isNotEmpty()
        .allSatisfy(file -> assertThat(file).content().startsWith("/**"));
  }

  @Test
  void theTimeComesFromTheInjectedClock() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(AcpMain.class)
        .should()
        .accessTargetWhere(
            describe("reads the system's clock", access -> readsSystemClock(access.getTarget())))
        .check(MainClasses.ALL);
  }

  @Test
  void onlyTheEdgeTurnsAFailureIntoAnAnswer() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..acp.gate", "..acp.web")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Problem.class, Problems.class)
        .check(MainClasses.ALL);
  }

  @Test
  void thePolicyEngineReachesNeitherTheDatabaseNorTheNetwork() {
    forbid(
        "..acp.policy.engine..",
        "..service.database..",
        "..service.outbound..",
        "io.vertx..",
        "io.smallrye.mutiny..");
  }

  @Test
  void theAcpKnowsNothingOfTheCp() {
    forbid("dev.countersign.acp..", "dev.countersign.cp..");
  }

  @Test
  void policiesAndGrantsDoNotKnowHowAUserSignedIn() {
    forbid("..acp.policy..", "..acp.authn..", "..acp.gate..");
    forbid("..acp.grant..", "..acp.authn..", "..acp.gate..");
  }

  @Test
  void authenticationDoesNotKnowOfPolicies() {
    forbid("..acp.authn..", "..acp.policy..", "..acp.grant..");
    forbid("..acp.identity..", "..acp.policy..", "..acp.grant..");
  }

  @Test
  void noRouteCanBeAddedAroundTheGate() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..acp.gate")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Router.class, ContainerRequestContext.class)
        .check(MainClasses.ALL);
  }

  @Test
  void everyRouteSaysWhomItAdmits() {
    assertThat(MainClasses.routes())
        .isNotEmpty()
        .allMatch(route -> route.isAnnotatedWith(Admits.class));
  }

  @Test
  void aNativeImageCanWriteEveryAnswer() {
    MainClasses.ALL.stream()
        .filter(type -> type.isAssignableTo(Answer.class) && !type.isInterface())
        .forEach(type -> AnswerJson.checkWritable(type.reflect()));
  }

  @Test
  void noRouteLetsTheFrameworkBufferABody() {
    assertThat(MainClasses.routes())
        .<Parameter>flatMap(route -> List.of(route.reflect().getParameters()))
        .isNotEmpty()
        .allMatch(
            parameter ->
                parameter.isAnnotationPresent(PathParam.class)
                    || parameter.getType() == RoutingContext.class
                    || parameter.getType() == HttpServerRequest.class);
  }

  private static void forbid(String from, String... to) {
    noClasses()
        .that()
        .resideInAPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(to)
        .check(MainClasses.ALL);
  }

  private static List<JavaPackage> packages() {
    JavaPackage root = MainClasses.ALL.getPackage(AcpMain.class.getPackageName());
    return Stream.concat(Stream.of(root), root.getSubpackagesInTree().stream()).toList();
  }

  /**
   * One slice for the package's own classes, and one for each child with all that lies below it.
   */
  private static SliceAssignment childrenOf(String parent) {
    Pattern child = Pattern.compile(Pattern.quote(parent) + "(\\.\\w+|$)");
    return new SliceAssignment() {
      @Override
      public SliceIdentifier getIdentifierOf(JavaClass type) {
        Matcher prefix = child.matcher(type.getPackageName());
        return prefix.lookingAt() ? SliceIdentifier.of(prefix.group()) : SliceIdentifier.ignore();
      }

      @Override
      public String getDescription() {
        return "the children of " + parent;
      }
    };
  }

  private static boolean readsSystemClock(AccessTarget target) {
    return SYSTEM_CLOCK.matcher(target.getFullName()).matches();
  }
}
