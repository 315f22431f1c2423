package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Finds query parameters in compiled code, so that no list of them can fall behind it. */
final class QueryParameters {
  /** Code names a parameter where it reads a query, or declares an operation of S3. */
  private static final Set<String> READERS =
      Set.of("dev.countersign.service.http.Query", "dev.countersign.cp.door.s3.S3Operation");

  private static final String WORD = "// String ([a-z][\\w-]*)\n";

  /** In javap's listing, any string that could be a name. */
  private static final Pattern NAME = Pattern.compile(WORD);

  /** A name whose value is read and, within two instructions, compared with another string. */
  private static final Pattern NAME_AND_VALUE =
      Pattern.compile(WORD + ".*/Query\\.get:.*\n(?:.*\n)??.*" + WORD + ".*String\\.equals");

  private QueryParameters() {}

  /**
   * Every such string in methods that handle a query, in or below the package. Not all are
   * parameters.
   */
  static Set<String> in(JavaClasses classes, String packageName) {
    Set<String> parameters = new TreeSet<>();
    classes.getPackage(packageName).getClassesInPackageTree().stream()
        .filter(QueryParameters::handlesAQuery)
        .flatMap(QueryParameters::methodListingsOf)
        .filter(method -> READERS.stream().anyMatch(method.replace('/', '.')::contains))
        .forEach(
            method -> {
              NAME.matcher(method).results().forEach(name -> parameters.add(name.group(1)));
              NAME_AND_VALUE
                  .matcher(method)
                  .results()
                  .forEach(pair -> parameters.add(pair.group(1) + "=" + pair.group(2)));
            });
    return parameters;
  }

  private static boolean handlesAQuery(JavaClass type) {
    return type.getCodeUnitAccessesFromSelf().stream()
        .flatMap(call -> Stream.of(call.getTargetOwner(), call.getTarget().getRawReturnType()))
        .anyMatch(used -> READERS.contains(used.getName()));
  }

  private static Stream<String> methodListingsOf(JavaClass type) {
    String file = Path.of(type.getSource().orElseThrow().getUri()).toString();
    StringWriter listing = new StringWriter();
    PrintWriter out = new PrintWriter(listing);
    assertThat(ToolProvider.findFirst("javap").orElseThrow().run(out, out, "-c", "-p", file))
        .isZero();
    return Stream.of(String.join("\n", listing.toString().lines().toList()).split("\n\n", -1));
  }
}
