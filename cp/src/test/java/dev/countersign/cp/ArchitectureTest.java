package dev.countersign.cp;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnitAccess;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.access.TokenTable;
import dev.countersign.cp.access.TokenValidator;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.sidecar.Backend;
import dev.countersign.cp.webhook.WebhookClient;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.ProtocolError;
import io.vertx.ext.web.Router;
import jakarta.inject.Singleton;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules of docs/architecture.md, held against the CP and the two libraries that it runs. */
class ArchitectureTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(
              "dev.countersign.cp", "dev.countersign.service", "dev.countersign.protocol");

  private static final String[] ROUTES = {"..cp.door..", "..cp.api.."};

  private static final Pattern SYSTEM_CLOCK =
      Pattern.compile(
          String.join(
              "|",
              "java.time.\\w+.now\\((java.time.ZoneId)?\\)",
              "java.time.(Clock|InstantSource).(system|tick).*",
              "java.lang.System.currentTimeMillis\\(\\)",
              "java.util.Date.<init>\\(\\)"));

  private static final Pattern VERTX_PARAMETERS =
      Pattern.compile("io.vertx.*\\.(getParam|params|queryParams?)\\(.*");

  private static final Pattern NETWORK_CLIENT =
      Pattern.compile(
          String.join(
              "|",
              "io.vertx.(mutiny.)?core.(http.(Http|WebSocket)Client|net.NetClient)\\w*",
              "io.vertx.(mutiny.)?ext.web.client..*",
              "jakarta.ws.rs.client..*",
              "java.net.(URL|\\w*URLConnection|Socket|DatagramSocket)",
              "java.nio.channels.\\w*SocketChannel",
              "javax.net.(ssl.SSL)?SocketFactory"));

  /** Depth 3 is a module, 4 a feature with all that lies below it, and so on. */
  @ParameterizedTest
  @ValueSource(ints = {3, 4, 5, Integer.MAX_VALUE})
  void packagesFormNoCyclesAtAnyDepth(int depth) {
    slices().assignedFrom(packagesCutAt(depth)).should().beFreeOfCycles().check(ALL);
  }

  @Test
  void everyPackageSaysWhatBelongsInIt() {
    // The compiler writes no class for a package-info without annotations, so look at the source.
    assertThat(ALL.stream().map(JavaClass::getPackageName).distinct())
        .isNotEmpty()
        .filteredOn(name -> !Files.exists(packageInfoOf(name)))
        .isEmpty();
  }

  @Test
  void onlyObjectsReachesAStoreOrABackend() {
    classes()
        .that()
        .areAssignableTo(Store.class)
        .or()
        .areAssignableTo(VersionStore.class)
        .or()
        .areAssignableTo(Backend.class)
        .should()
        .onlyHaveDependentClassesThat()
        .resideInAnyPackage("..cp.objects..", "..cp.store..")
        .check(ALL);
    classes()
        .that()
        .resideInAPackage("..cp.store.local")
        .should()
        .notBePublic()
        .orShould()
        .beMemberClasses()
        .check(ALL);
  }

  @Test
  void routesHoldNoSql() {
    noClasses()
        .that()
        .resideInAnyPackage(ROUTES)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..cp.sql..",
            "..service.database..",
            "..sqlclient..",
            "..pgclient..",
            "..hibernate..",
            "jakarta.persistence..",
            "java.sql..")
        .check(ALL);
  }

  @Test
  void routesKnowNothingOfRetries() {
    noClasses()
        .that()
        .resideInAnyPackage(ROUTES)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*\\.(Retries|UniRetry|MultiRetry)")
        .orShould()
        .dependOnClassesThat(belongToAnyOf(StoreFailure.ObjectChanged.class))
        .check(ALL);
  }

  /** This covers objects, guards, uploads, locks and properties, and whatever joins them. */
  @Test
  void routesReachDataOnlyWithAPermitOrACaller() {
    Set<String> withoutEither =
        ALL.that(resideInAnyPackage(ROUTES)).stream()
            .flatMap(route -> route.getCodeUnitAccessesFromSelf().stream())
            .filter(call -> holdsData(call.getTargetOwner()) && !carriesAuthority(call))
            .map(call -> call.getTargetOwner().getSimpleName() + "." + call.getName())
            .collect(toSet());

    // A browser asks for CORS settings without credentials, and the scrub is the operator's.
    assertThat(withoutEither)
        .containsExactlyInAnyOrder(
            "Containers.corsSettings", "Containers.corsRules", "Scrubbing.nextBatch");
  }

  @Test
  void onlyAccessMakesPermitsAndCallers() {
    assertThat(makersOf(Permit.class)).containsExactly("Access");
    assertThat(makersOf(Caller.class)).containsExactly("Access");
  }

  @Test
  void onlyThePapersStepsAuthenticateAToken() {
    assertThat(makersOf(TokenValidator.Authentication.class)).containsExactly("TokenValidator");
    // TokenRow reads back what the Token Table has accepted.
    assertThat(makersOf(Token.Authenticated.class))
        .containsExactlyInAnyOrder("Authentication", "TokenRow");
  }

  @Test
  void onlyAccessUsesTheTokenTable() {
    classes()
        .that()
        .areAssignableTo(TokenTable.class)
        .should()
        .onlyHaveDependentClassesThat()
        .resideInAnyPackage("..cp.access", "..cp.token")
        .check(ALL);
  }

  /** At the start, RouteDeclarations sees only what is added while the router is observed. */
  @Test
  void noRouteIsAddedPastTheCheckOfDeclarations() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..cp.http", "..service.http")
        .should()
        .accessTargetWhere(
            describe("is the router", call -> call.getTargetOwner().isEquivalentTo(Router.class)))
        .check(ALL);
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "io.vertx.mutiny.ext.web.Router|io.quarkus.vertx.http.runtime.filters.Filters")
        .check(ALL);
  }

  /** EveryRouteIT finds a door's parameters by its use of Query, and tries each as a stranger. */
  @Test
  void routesReadParametersOnlyThroughQuery() {
    noClasses()
        .that()
        .resideInAnyPackage(ROUTES)
        .should()
        .accessTargetWhere(
            describe(
                "reads parameters",
                call -> VERTX_PARAMETERS.matcher(call.getTarget().getFullName()).matches()))
        .check(ALL);
  }

  @Test
  void onlyTheEdgeGivesAFailureAStatus() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "..cp.door.*..",
            "..cp.api",
            "..cp.http",
            "..service.problem",
            "..service.http",
            "..service.web")
        .should()
        .dependOnClassesThat()
        .areAssignableTo(ProtocolError.class)
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Problems.class)
        .because("the core throws a Refusal or a Fault, and each door maps it to its own dialect")
        .check(ALL);
  }

  @Test
  void theCpNeitherContainsNorContactsAnAcp() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..countersign.acp..", "..countersign.client..", "java.net.http..")
        .check(ALL);
    noClasses()
        .that()
        .resideOutsideOfPackages("..service.outbound", "..service.tls")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(NETWORK_CLIENT.pattern())
        .check(ALL);
    noClasses()
        .that()
        .resideOutsideOfPackages("..cp.store..", "..service.outbound")
        .and()
        .doNotBelongToAnyOf(WebhookClient.class)
        .should()
        .accessTargetWhere(
            describe("calls out", call -> call.getTargetOwner().isEquivalentTo(Outbound.class)))
        .check(ALL);
    // A policy's address stands only in guards and tokens, so a backend or a webhook cannot
    // learn one, nor be sent to one.
    noClasses()
        .that()
        .resideInAnyPackage("..cp.store..", "..cp.webhook")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..cp.access", "..cp.guard", "..cp.token")
        .check(ALL);
  }

  @Test
  void anEventIsMadeWithoutItsCaller() {
    noClasses()
        .that()
        .resideInAPackage("..cp.objects.events")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("..cp.access", "..cp.account", "..cp.guard", "..cp.token")
                .and(not(belongToAnyOf(Permit.class))))
        .check(ALL);
  }

  /** The check command runs with no beans, and the JDK judges certificates by the system's time. */
  @Test
  void theTimeComesFromTheInjectedClock() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..service.time", "..check", "..service.tls")
        .should()
        .accessTargetWhere(
            describe(
                "reads the system's clock",
                call -> SYSTEM_CLOCK.matcher(call.getTarget().getFullName()).matches()))
        .check(ALL);
  }

  @Test
  void aNativeImageCanWriteEveryAnswer() {
    ALL.stream()
        .filter(type -> type.isAssignableTo(Answer.class) && !type.isInterface())
        .forEach(type -> AnswerJson.checkWritable(type.reflect()));
  }

  @Test
  void theProtocolLibraryIsPlainJavaWithNoIo() {
    noClasses()
        .that()
        .resideInAPackage("..countersign.protocol")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.quarkus..", "io.vertx..", "jakarta..", "java.nio.file..")
        .check(ALL);
  }

  /** The classes that call a constructor of the type, or refer to one. */
  private static Set<String> makersOf(Class<?> type) {
    return ALL.get(type).getConstructors().stream()
        .flatMap(constructor -> constructor.getAccessesToSelf().stream())
        .map(call -> call.getOriginOwner().getSimpleName())
        .collect(toSet());
  }

  private static boolean holdsData(JavaClass type) {
    return resideInAnyPackage("..cp.objects..", "..cp.guard").test(type)
        && (type.isAnnotatedWith(Singleton.class)
            || type.getAllSubclasses().stream()
                .anyMatch(bean -> bean.isAnnotatedWith(Singleton.class)));
  }

  /** A static method has no bean, and so no data. Given a caller, a bean asks Access itself. */
  private static boolean carriesAuthority(JavaCodeUnitAccess<?> call) {
    return call.getTarget()
            .resolveMember()
            .orElseThrow()
            .getModifiers()
            .contains(JavaModifier.STATIC)
        || call.getTarget().getRawParameterTypes().stream()
            .anyMatch(type -> type.getSimpleName().matches("Permit|PlanPermit|Caller"));
  }

  private static Path packageInfoOf(String name) {
    String module = name.split("\\.", -1)[2];
    return Path.of(
        module.equals("cp") ? "." : "../lib/" + module,
        "src/main/java",
        name.replace('.', '/'),
        "package-info.java");
  }

  private static SliceAssignment packagesCutAt(int depth) {
    return new SliceAssignment() {
      @Override
      public SliceIdentifier getIdentifierOf(JavaClass type) {
        Stream<String> parts = Stream.of(type.getPackageName().split("\\.", -1));
        return SliceIdentifier.of(parts.limit(depth).collect(joining(".")));
      }

      @Override
      public String getDescription() {
        return "packages cut at depth " + depth;
      }
    };
  }
}
