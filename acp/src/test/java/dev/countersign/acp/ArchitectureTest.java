package dev.countersign.acp;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.acp.identity.Admits;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import java.lang.reflect.Parameter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.countersign.acp.(**)").should().beFreeOfCycles().check(MainClasses.ALL);
  }

  @Test
  void theAcpKnowsNothingOfTheCp() {
    forbid("dev.countersign.acp..", "dev.countersign.cp..");
  }

  @Test
  void policiesAndGrantsDoNotKnowHowAUserSignedIn() {
    forbid("..acp.policy..", "..acp.identity.*", "..acp.gate..");
    forbid("..acp.grant..", "..acp.identity.*", "..acp.gate..");
  }

  @Test
  void identityDoesNotKnowOfPolicies() {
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
}
