package dev.countersign.it.differential;

import static dev.countersign.it.support.Checksums.md5;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded random requests over few names, so that they often meet each other's objects. */
final class Steps {
  /** The end of the name of the container that holds manifests, and nothing else. */
  static final String LARGE = "large";

  private static final List<String> NAMES =
      List.of(
          "a",
          "a/",
          "a/b",
          "a//b",
          "a/b/",
          "a/b/c.txt",
          "a/c",
          "a b",
          "a+b",
          "a%20b",
          "100%",
          "a;b",
          "b.json",
          "<&>",
          "é",
          "\uE000",
          "\uD800\uDC00/x");
  private static final List<String> BOUNDS =
      List.of("a", "a/", "a/b", "a/b/", "a ", "b", "é", "\uE000", "z");
  private static final List<String> CONTENTS =
      List.of("", "x", "hello", "0123456789", "the quick brown fox");
  private static final List<String> RANGES =
      List.of(
          "0-0",
          "1-3",
          "2-",
          "-2",
          "-50",
          "-0",
          "4-2",
          "50-",
          "0-1,3-4",
          "3-4,0-1",
          "0-1,50-60",
          "0-3,1-4,2-5",
          "x");
  private static final List<String> DATES =
      List.of("Mon, 01 Jan 2001 00:00:00 GMT", "Fri, 01 Jan 2100 00:00:00 GMT", "soon");

  private final Random random;
  private final String run;

  /** Container names start with {@code run}, which keeps runs apart at a shared Swift. */
  Steps(long seed, String run) {
    this.random = new Random(seed);
    this.run = run;
  }

  List<Step> setUp() {
    List<Step> steps = new ArrayList<>();
    List.of("one", "t wo", "parts", LARGE)
        .forEach(name -> steps.add(new Step("PUT", path(name, ""))));
    IntStream.range(0, 3)
        .forEach(
            i -> steps.add(new Step("PUT", path("parts", "p/" + i)).withBody(CONTENTS.get(i + 2))));
    return steps;
  }

  Step next() {
    return this.<Supplier<Step>>pick(
            this::put,
            this::put,
            this::put,
            this::get,
            this::get,
            this::get,
            this::list,
            this::list,
            this::list,
            this::post,
            this::copy,
            this::delete,
            this::container,
            this::listAccount,
            this::putLarge,
            this::useLarge,
            this::useLarge,
            this::bulkDelete,
            this::cors)
        .get();
  }

  private Step put() {
    String content = pick(CONTENTS);
    Step step = metadata(new Step("PUT", object()).withBody(content));
    step = maybe(step, 6, "ETag", pick(md5(content), '"' + md5(content) + '"', md5("other")));
    return maybe(step, 8, "If-None-Match", pick("*", "*", md5(content)));
  }

  private Step get() {
    Step step =
        maybe(new Step(pick("GET", "GET", "HEAD"), object()), 2, "Range", "bytes=" + pick(RANGES));
    String etags = pick("*", md5(pick(CONTENTS)), "x, \"" + md5(pick(CONTENTS)) + '"');
    return random.nextBoolean()
        ? maybe(maybe(step, 4, "If-Match", etags), 4, "If-None-Match", etags)
        : maybe(
            maybe(step, 4, "If-Modified-Since", pick(DATES)),
            4,
            "If-Unmodified-Since",
            pick(DATES));
  }

  private Step post() {
    return metadata(new Step("POST", object()));
  }

  private Step copy() {
    Step step =
        random.nextBoolean()
            ? new Step("COPY", object()).with("Destination", object())
            : new Step("PUT", object()).with("X-Copy-From", object());
    return maybe(
        maybe(metadata(step), 4, "X-Fresh-Metadata", "true"),
        6,
        "Range",
        "bytes=" + pick("0-0", "1-", "50-"));
  }

  private Step delete() {
    return new Step("DELETE", object());
  }

  private Step list() {
    StringJoiner query = listingQuery();
    for (String parameter : List.of("prefix", "marker", "end_marker")) {
      String inclusive = parameter.equals("prefix") ? "" : pick("", "", "\0");
      maybe(query, 4, parameter, pick(BOUNDS) + inclusive);
    }
    maybe(query, 2, "delimiter", pick("/", "/", "b", "/b"));
    maybe(query, 8, "path", pick("", "a", "a/", "a/b"));
    Step step =
        new Step(
            pick("GET", "GET", "GET", "HEAD"),
            path(pick("one", "one", "t wo", "three", LARGE), "") + query);
    return maybe(
        step,
        5,
        "Accept",
        pick(
            "application/json",
            "text/xml",
            "application/*",
            "image/png",
            "text/plain;q=0.1, application/xml"));
  }

  private Step listAccount() {
    StringJoiner query = listingQuery().add("prefix=" + run);
    maybe(query, 3, "delimiter", pick("e", " "));
    maybe(query, 3, pick("marker", "end_marker"), run + pick("one", "p", "t"));
    return new Step("GET", query.toString());
  }

  private Step container() {
    String name = pick("one", "t wo", "three", "three");
    Step step = new Step(pick("PUT", "PUT", "POST", "DELETE"), path(name, ""));
    if (step.method().equals("DELETE")) {
      return step;
    }
    step =
        maybe(
            step,
            2,
            "X-Container-Meta-" + pick("A", "b-c"),
            pick("1", "", "v".repeat(256), "v".repeat(257)));
    step =
        maybe(
            step,
            3,
            "X-Container-Meta-Access-Control-Allow-Origin",
            pick("*", "https://a.example https://b.example", ""));
    return maybe(step, 4, "X-Remove-Container-Meta-" + pick("A", "B-C"), "x");
  }

  private Step cors() {
    Step step =
        new Step(pick("GET", "OPTIONS"), object())
            .with("Origin", pick("https://b.example", "https://c.example"));
    return maybe(
        step.with("Access-Control-Request-Method", pick("PUT", "PATCH")),
        2,
        "Access-Control-Request-Headers",
        "x-auth-token");
  }

  private Step putLarge() {
    if (random.nextInt(3) == 0) {
      return new Step("PUT", large())
          .with(
              "X-Object-Manifest",
              run + pick("parts/p/", "parts/p/1", "parts/none", "gone/p", "parts"));
    }
    ArrayNode manifest = Json.array();
    for (int i = random.nextInt(3); i >= 0; i--) {
      ObjectNode segment =
          manifest.addObject().put("path", "/" + run + "parts/p/" + pick(0, 0, 1, 1, 2, 2, 3));
      switch (random.nextInt(8)) {
        case 0, 1 -> segment.put("range", pick("1-2", "3-", "-2", "0-", "50-"));
        case 2 -> segment.put("size_bytes", pick(5, 10)).putNull("etag");
        case 3 -> segment.put("etag", md5(pick(CONTENTS)));
        case 4 -> manifest.addObject().put("data", "LS0=");
        default -> {}
      }
    }
    return metadata(
        new Step("PUT", large() + "?multipart-manifest=put").withBody(manifest.toString()));
  }

  private Step useLarge() {
    return switch (random.nextInt(8)) {
      case 0 -> new Step("GET", large() + "?multipart-manifest=get" + pick("", "&format=raw"));
      case 1 -> new Step("COPY", large()).with("Destination", object());
      case 2 -> new Step("COPY", large() + "?multipart-manifest=get").with("Destination", large());
      case 3 -> metadata(new Step(pick("POST", "DELETE"), large()));
      default ->
          maybe(
              new Step(pick("GET", "GET", "HEAD"), large()),
              2,
              "Range",
              "bytes=" + pick("1-3", "4-12", "-2", "2-", "99-"));
    };
  }

  private Step bulkDelete() {
    String names =
        Stream.generate(this::object)
            .limit(random.nextInt(3))
            .distinct()
            .collect(Collectors.joining("\n"));
    return new Step(pick("POST", "DELETE"), "?bulk-delete")
        .with("Accept", pick("text/plain", "application/json", "application/xml"))
        .withBody(names + pick("", "", "\n" + path("three", "")));
  }

  private Step metadata(Step plain) {
    Step step =
        maybe(
            plain,
            2,
            "X-Object-Meta-" + pick("A", "b_c", "D"),
            pick("1", "two words", "", "v".repeat(256), "v".repeat(257)));
    step = maybe(step, 3, "Content-Type", pick("image/png", "text/html; charset=utf-8"));
    step =
        maybe(
            step,
            5,
            pick("Content-Disposition", "Content-Language", "Cache-Control", "X-Other"),
            "value");
    return maybe(
        step, 8, "X-Delete-At", pick("4102444800", "9".repeat(30), "99999999999", "5", "never"));
  }

  private StringJoiner listingQuery() {
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    maybe(query, 2, "format", pick("json", "xml", "plain"));
    maybe(query, 3, "limit", pick("0", "1", "2", "3", "x", "10001"));
    maybe(query, 4, "reverse", pick("true", "on", "no"));
    return query;
  }

  private String object() {
    return path(pick("one", "one", "one", "one", "one", "t wo", "t wo", "three"), pick(NAMES));
  }

  private String large() {
    return path(LARGE, pick("x", "y", "z.txt"));
  }

  private String path(String container, String object) {
    return PercentCoding.encodePath("/" + run + container + (object.isEmpty() ? "" : "/" + object));
  }

  private Step maybe(Step step, int oneIn, String header, String value) {
    return random.nextInt(oneIn) == 0 ? step.with(header, value) : step;
  }

  private void maybe(StringJoiner query, int oneIn, String parameter, String value) {
    if (random.nextInt(oneIn) == 0) {
      query.add(parameter + "=" + PercentCoding.encode(value));
    }
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
