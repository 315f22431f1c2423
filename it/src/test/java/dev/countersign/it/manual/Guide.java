package dev.countersign.it.manual;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Testbed;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A page of the manual whose {@code sh} blocks are meant to be run in order. */
record Guide(String text) {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\n(.*?)^```$");

  /** An {@code sh} block, and the {@code text} block after it that shows what it prints. */
  record Step(String commands, Optional<String> shown) {
    /** The page shows the command's error line, so the block must end with a failure. */
    boolean isRefused() {
      return shown.orElse("").lines().anyMatch(line -> line.startsWith("countersign: "));
    }

    /** Three dots stand for any text within a line, and on a line of their own for any lines. */
    boolean shows(String printed) {
      return shown
          .map(block -> printed.matches(block.lines().map(Step::pattern).collect(joining())))
          .orElse(true);
    }

    private static String pattern(String line) {
      return line.equals("...")
          ? "(?:.*\n)*"
          : Stream.of(line.split("\\.\\.\\.", -1))
              .map(Pattern::quote)
              .collect(joining(".*", "", "\n"));
    }
  }

  static Guide at(String path) {
    return new Guide(Testbed.unchecked(() -> Files.readString(Testbed.home().resolve(path))));
  }

  /** Puts in a value of this run, where the page tells its reader to replace the example. */
  Guide with(String example, String value) {
    assertThat(text).contains(example);
    return new Guide(text.replace(example, value));
  }

  Guide before(String heading) {
    return new Guide(text.substring(0, startOf(heading)));
  }

  Guide from(String heading) {
    return new Guide(text.substring(startOf(heading)));
  }

  /** The first group of the first match, for what the prose tells the reader to open or type. */
  String find(String regex) {
    Matcher found = Pattern.compile(regex).matcher(text);
    assertThat(found.find()).as("the page has %s", regex).isTrue();
    return found.group(1);
  }

  List<Step> steps() {
    List<Step> steps = new ArrayList<>();
    for (MatchResult block : BLOCK.matcher(text).results().toList()) {
      if (block.group(1).equals("sh")) {
        steps.add(new Step(block.group(2), Optional.empty()));
      } else if (block.group(1).equals("text")) {
        Step last = steps.remove(steps.size() - 1);
        assertThat(last.shown()).as("an earlier output of %s", last.commands()).isEmpty();
        steps.add(new Step(last.commands(), Optional.of(block.group(2))));
      }
    }
    assertThat(steps).as("the page's commands").isNotEmpty();
    return steps;
  }

  private int startOf(String heading) {
    assertThat(text).contains("\n## " + heading + "\n");
    return text.indexOf("\n## " + heading + "\n");
  }
}
