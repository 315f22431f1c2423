package dev.countersign.cp;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.store.Store;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.problem.Problems;
import dev.countersign.service.problem.ProtocolError;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(
              "dev.countersign.cp", "dev.countersign.service", "dev.countersign.protocol");

  @Test
  void packagesFormNoCycles() {
    slices().matching("dev.countersign.(**)").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void aFrontDoorReachesTheStoreOnlyThroughObjects() {
    classes()
        .that()
        .areAssignableTo(Store.class)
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
  void onlyAccessMakesPermitsAndCallers() {
    noClasses()
        .that()
        .doNotHaveSimpleName("Access")
        .should()
        .callConstructor(Permit.class, Caller.class, Collection.class)
        .orShould()
        .callConstructor(Caller.class, String.class, Optional.class, List.class)
        .check(ALL);
  }

  @Test
  void theCpNeitherContainsNorContactsAnAcp() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..countersign.acp..", "..countersign.client..", "java.net.http..")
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
}
