package dev.countersign.acp;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.tngtech.archunit.core.domain.JavaMethod;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.web.Browser;
import jakarta.ws.rs.Path;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class OpenApiTest {
  private static JsonNode description;

  @BeforeAll
  static void read() throws IOException {
    description = new YAMLMapper().readTree(new File("src/main/resources/META-INF/openapi.yaml"));
  }

  @Test
  void describesExactlyTheRoutesThatExistAndWhichAreOpen() {
    List<String> described = new ArrayList<>();
    for (Map.Entry<String, JsonNode> path : description.get("paths").properties()) {
      for (Map.Entry<String, JsonNode> operation : path.getValue().properties()) {
        if (!operation.getKey().equals("parameters")) {
          JsonNode security = operation.getValue().path("security");
          boolean open = security.isArray() && security.isEmpty();
          described.add(line(operation.getKey(), path.getKey(), open));
        }
      }
    }
    assertThat(described)
        .containsExactlyInAnyOrderElementsOf(
            MainClasses.routes().stream()
                .filter(route -> !route.getOwner().isAnnotatedWith(Browser.class))
                .map(OpenApiTest::line)
                .toList());
  }

  @Test
  void everyReferenceResolves() {
    assertThat(description.findValuesAsText("$ref"))
        .isNotEmpty()
        .noneMatch(reference -> description.at(reference.substring(1)).isMissingNode());
  }

  private static String line(JavaMethod route) {
    String method =
        route.getAnnotations().stream()
            .flatMap(
                it ->
                    it.getRawType().tryGetAnnotationOfType(jakarta.ws.rs.HttpMethod.class).stream())
            .findFirst()
            .orElseThrow()
            .value();
    String path =
        route.getOwner().getAnnotationOfType(Path.class).value()
            + route.tryGetAnnotationOfType(Path.class).map(Path::value).orElse("");
    return line(method, path, route.getAnnotationOfType(Admits.class).value() == Audience.ANYONE);
  }

  private static String line(String method, String path, boolean open) {
    return method.toUpperCase(Locale.ROOT) + " " + path + (open ? " (open)" : "");
  }
}
