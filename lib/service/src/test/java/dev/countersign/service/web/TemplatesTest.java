package dev.countersign.service.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Quarkus checks only the templates that a method declares, and includes the others unchecked. */
class TemplatesTest {
  private static final Pattern DECLARATION = Pattern.compile("native TemplateInstance (\\w+)\\(");

  @ParameterizedTest
  @ValueSource(strings = {"lib/service", "cp", "acp"})
  void everyTemplateIsDeclared(String module) throws IOException {
    Path main = Path.of("../..", module, "src/main");
    List<String> declared = new ArrayList<>();
    for (Path source : files(main.resolve("java"), "Templates.java")) {
      DECLARATION
          .matcher(Files.readString(source))
          .results()
          .forEach(method -> declared.add(fileOf(method.group(1))));
    }
    assertThat(files(main.resolve("resources/templates"), ".html"))
        .map(template -> template.getFileName().toString())
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(declared);
  }

  private static String fileOf(String method) {
    return method.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT) + ".html";
  }

  private static List<Path> files(Path folder, String ending) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(file -> file.toString().endsWith(ending)).toList();
    }
  }
}
