package dev.countersign.it.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The links and paths in the manual lead somewhere, also for a reader who has only the release. */
class PagesIT {
  private static final Path HOME = Testbed.home();

  /** The readers of these pages have a checkout. */
  private static final Set<Path> FOR_CONTRIBUTORS =
      Set.of(
          HOME.resolve("CONTRIBUTING.md"),
          HOME.resolve("docs/architecture.md"),
          HOME.resolve("docs/development.md"));

  private static Path release;

  @BeforeAll
  static void unpack(@TempDir Path folder) throws IOException {
    release = Release.unpackInto(folder);
  }

  @Test
  void everyRelativeLinkAndAnchorResolves() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : pages()) {
      for (String link : relativeLinks(page)) {
        Path file = fileOf(page, link);
        String anchor = link.replaceFirst("[^#]*#?", "");
        if (!Files.exists(file) || !(anchor.isEmpty() || anchors(file).contains(anchor))) {
          broken.add(HOME.relativize(page) + " links to " + link);
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void pagesForUsersNameOnlyWhatTheReleaseHolds() throws IOException {
    List<String> missing = new ArrayList<>();
    for (Path page : pages().stream().filter(page -> !FOR_CONTRIBUTORS.contains(page)).toList()) {
      Stream.of(
              matches("(\\S*\\btarget/\\S*)", read(page)),
              matches("\\b((?:a?cp|cli)/[\\w/-]+\\.jar)", read(page)).filter(PagesIT::isNotShipped),
              relativeLinks(page).stream()
                  .map(link -> HOME.relativize(fileOf(page, link)).toString())
                  .filter(PagesIT::isNotShipped))
          .flatMap(paths -> paths)
          .forEach(path -> missing.add(HOME.relativize(page) + " names " + path));
    }
    assertThat(missing).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"jvm", "native"})
  void aContainerfileCopiesFromTheReleasesLayout(String kind) {
    String file = read(HOME.resolve("k8s/images/Containerfile." + kind));
    // The first source is for the release. It is a pattern only by one letter in brackets.
    List<String> sources =
        matches("(?m)^COPY (?!--from)(\\S+)", file)
            .map(path -> path.replaceAll("[\\[\\]]", ""))
            .toList();

    assertThat(file).doesNotContain("target/");
    assertThat(read(HOME.resolve("docs/kubernetes.md")))
        .contains("-f k8s/images/Containerfile." + kind);
    assertThat(release.resolve(".dockerignore")).exists();
    assertThat(sources).isNotEmpty();
    for (String service : List.of("cp", "acp")) {
      for (String source : sources) {
        Path path = Path.of(source.replace("${SERVICE}", service));
        if (kind.equals("jvm") || Testbed.programs().isNative()) {
          assertThat(release.resolve(path)).exists();
        } else {
          // This build has no binaries. A native release has them where the launcher looks.
          assertThat(path).isEqualTo(Path.of(service, "countersign-" + service));
        }
      }
    }
  }

  private static boolean isNotShipped(String path) {
    return !Files.exists(release.resolve(path));
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> top = Files.list(HOME);
        Stream<Path> docs = Files.walk(HOME.resolve("docs"))) {
      List<Path> pages =
          Stream.concat(top, docs).filter(file -> file.toString().endsWith(".md")).toList();
      assertThat(pages).contains(HOME.resolve("README.md"), HOME.resolve("docs/protocol.md"));
      return pages;
    }
  }

  private static List<String> relativeLinks(Path page) {
    return matches("\\]\\(([^)\\s]+)\\)", prose(page))
        .filter(link -> !link.matches("[a-z]+:.*"))
        .toList();
  }

  private static Path fileOf(Path page, String link) {
    String file = link.replaceFirst("#.*", "");
    return file.isEmpty() ? page : page.resolveSibling(file).normalize();
  }

  /** As GitHub makes them: a heading in lower case, with hyphens for spaces and no punctuation. */
  private static List<String> anchors(Path page) {
    return matches("(?m)^#+ (.*)", prose(page))
        .map(heading -> heading.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}_ -]", ""))
        .map(heading -> heading.replace(' ', '-'))
        .toList();
  }

  private static String prose(Path page) {
    return read(page).replaceAll("(?ms)^```.*?^```$", "");
  }

  private static Stream<String> matches(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1));
  }

  private static String read(Path file) {
    return Testbed.unchecked(() -> Files.readString(file));
  }
}
