package dev.countersign.it.bench;

import dev.countersign.it.bench.Contest.Contestant;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Nginx;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Urls;
import dev.countersign.stack.host.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * The product beside real Swift, Keycloak and nginx. The native binaries take part if they have
 * been built.
 */
@FullSuite
@Timeout(value = 60, unit = TimeUnit.MINUTES)
class ComparisonBenchmark {
  private static final String HOT = "GET 1 KiB, one token and object";
  private static final String MANY = "GET 1 KiB, 1,000 of each";
  private static final String LARGE = "GET 1 KiB, large tables";
  private static final String PUT = "PUT 1 KiB";
  private static final String GET_BIG = "GET 256 MiB";
  private static final String PUT_BIG = "PUT 256 MiB";
  private static final String THROUGH = "GET 256 MiB from Swift";
  private static final String ROUND = "Whole round";
  private static final String AS_OWNER = "as the owner";
  private static final String SMALL_TABLES = "with small tables";

  /** A round runs much code, which the JIT compiles on the same cores that serve it. */
  private static final int ROUND_WARM_UP_SECONDS = 120;

  private record Target(String work, String against, String ratio) {}

  private static final List<Target> TARGETS =
      List.of(
          new Target(HOT, "Swift", "25; native 15"),
          new Target(HOT, "nginx", "0.5"),
          new Target(HOT, AS_OWNER, "0.95"),
          new Target(MANY, "Swift", "25; native 15"),
          new Target(MANY, "nginx", "0.5"),
          new Target(MANY, AS_OWNER, "0.95"),
          new Target(LARGE, SMALL_TABLES, "0.8"),
          new Target(PUT, "Swift", "5"),
          new Target(GET_BIG, "nginx", "0.8"),
          new Target(GET_BIG, "Swift", "1.5"),
          new Target(PUT_BIG, "nginx", "0.8"),
          new Target(PUT_BIG, "Swift", "1.5"),
          new Target(ROUND, "Keycloak", "3"),
          new Target(THROUGH, "Swift", "0.9"));

  private final Contest contest = new Contest();
  private final List<Product> products = new ArrayList<>();
  private final int nginxPort = Ports.free();
  private final String nginxUrl = "http://" + Ports.HOST + ":" + nginxPort;
  private final String container = "/" + Testbed.unique("bench");
  private String swiftUrl;
  private String swiftPath;
  private String swiftToken;

  @TempDir Path folder;

  @Test
  void compare() throws IOException {
    Nginx nginx =
        new Nginx(
            nginxPort,
            "sendfile on; client_max_body_size 0; keepalive_requests 100000000; server { listen %s:%d; root %s; dav_methods PUT; create_full_put_path on; }"
                .formatted(Ports.HOST, nginxPort, folder));
    try (nginx) {
      products.add(new Product(false));
      if (Files.exists(Testbed.home().resolve("cp/target/countersign-cp"))) {
        products.add(new Product(true));
      }
      fillPeers();
      small();
      large();
      contest.run(
          ROUND,
          "rounds/s",
          () ->
              entrants(
                  product ->
                      product.entering(
                          ROUND_WARM_UP_SECONDS,
                          Contest.ofClients(
                              () -> new Rounds(product.cp, product.acp, product.user),
                              rounds ->
                                  rounds
                                      .read(product.account.path(Product.objectPath(0)))
                                      .equals(Product.BODY))),
                  new Contestant("Keycloak", 0, ROUND_WARM_UP_SECONDS, new Uma().load())));
      largeTables();
      report();
    } finally {
      products.forEach(Product::close);
    }
  }

  private void small() {
    for (int count : List.of(1, Product.OBJECTS)) {
      contest.run(
          count == 1 ? HOT : MANY,
          "req/s",
          () -> {
            List<Contestant> all = new ArrayList<>();
            for (Product product : products) {
              all.add(product.entering(count == 1 ? 20 : 5, get(product, count, Product::token)));
              all.add(
                  product
                      .entering(3, get(product, count, i -> product.account.owner().session()))
                      .labelled(AS_OWNER));
            }
            all.add(new Contestant("nginx", 0, 1, get(nginxUrl, "", count, i -> "none")));
            all.add(
                new Contestant(
                    "Swift", 0, 2, get(swiftUrl, swiftPath + container, count, i -> swiftToken)));
            return all;
          });
    }
    contest.run(
        PUT,
        "req/s",
        () ->
            entrants(
                product ->
                    product.entering(
                        60, put(product.cp.url(), product.account.path(""), Product::token)),
                new Contestant(
                    "Swift", 0, 2, put(swiftUrl, swiftPath + container, i -> swiftToken))));
  }

  private void large() throws IOException {
    byte[] noise = new byte[256 << 20];
    new Random(1).nextBytes(noise);
    Path file = Files.write(folder.resolve("sent"), noise);
    Curl nginx = new Curl(nginxUrl + "/big", "none", file);
    Curl swift = new Curl(swiftUrl + swiftPath + container + "/big", swiftToken, file);
    Function<Product, Curl> own =
        product ->
            new Curl(product.cp.url() + product.account.path("/c/big"), Product.token(0), file);
    contest.run(
        PUT_BIG,
        "MiB/s",
        () ->
            entrants(
                product -> product.entering(10, own.apply(product).put()),
                new Contestant("nginx", 0, 1, nginx.put()),
                new Contestant("Swift", 0, 1, swift.put())));
    contest.run(
        GET_BIG,
        "MiB/s",
        () ->
            entrants(
                product -> product.entering(10, own.apply(product).get()),
                new Contestant("nginx", 0, 1, nginx.get()),
                new Contestant("Swift", 0, 1, swift.get())));
    contest.run(
        THROUGH,
        "MiB/s",
        () ->
            entrants(
                product ->
                    product.entering(
                        10,
                        new Curl(
                                product.cp.url() + product.onSwift.path(container + "/big"),
                                Product.token(0),
                                file)
                            .get()),
                new Contestant("Swift", 0, 1, swift.get())));
  }

  /** A second product of each build holds the large tables, so that both sizes run in one round. */
  private void largeTables() {
    contest.run(
        LARGE,
        "req/s",
        () -> {
          List<Contestant> all = new ArrayList<>();
          for (Product small : List.copyOf(products)) {
            Product large = new Product(small.isNative);
            products.add(large);
            large.grow(Product.OBJECTS, 1_000_000, 100_000);
            all.add(large.entering(30, get(large, 10_000, i -> Product.token(i * 100))));
            all.add(
                small
                    .entering(5, get(small, Product.OBJECTS, Product::token))
                    .labelled(SMALL_TABLES));
          }
          return all;
        });
  }

  private void report() {
    Table table = new Table("ratios", "Work", "Against", "Target on the JVM", "JVM", "Native");
    for (Target target : TARGETS) {
      table.row(
          target.work(),
          target.against(),
          target.ratio(),
          contest.ratio(target.work(), "JVM", target.against()),
          contest.ratio(target.work(), "native", target.against()));
    }
  }

  private void fillPeers() {
    Backend swift = Backend.swift();
    URI auth = URI.create(swift.url().substring("swift:".length()));
    swiftUrl = Urls.origin(auth);
    try (RawHttp toSwift = RawHttp.connect(swiftUrl, Ports.HOST);
        RawHttp toNginx = RawHttp.connect(nginxUrl, Ports.HOST)) {
      RawHttp.Answer session =
          toSwift
              .head(
                  "GET " + auth.getPath(),
                  "X-Auth-User: " + swift.user(),
                  "X-Auth-Key: " + swift.key())
              .read();
      swiftToken = session.header("X-Auth-Token");
      swiftPath = URI.create(session.header("X-Storage-Url")).getPath();
      toSwift
          .head("PUT " + swiftPath + container, "X-Auth-Token: " + swiftToken, "Content-Length: 0")
          .read();
      for (int i = 0; i < Product.OBJECTS; i++) {
        toSwift
            .head(
                "PUT " + swiftPath + container + Product.objectPath(i),
                "X-Auth-Token: " + swiftToken,
                "Content-Length: 1024")
            .send(Product.BODY)
            .read();
        toNginx
            .head("PUT " + Product.objectPath(i), "Content-Length: 1024")
            .send(Product.BODY)
            .read();
      }
    }
  }

  private List<Contestant> entrants(Function<Product, Contestant> own, Contestant... peers) {
    return Stream.concat(products.stream().map(own), Stream.of(peers))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private static Wrk get(Product product, int count, IntFunction<String> token) {
    return get(product.cp.url(), product.account.path(""), count, token);
  }

  private static Wrk get(String url, String base, int count, IntFunction<String> token) {
    return new Wrk(
        url,
        "GET",
        IntStream.range(0, count)
            .mapToObj(i -> base + Product.objectPath(i) + " " + token.apply(i))
            .toList(),
        200,
        "",
        Product.BODY);
  }

  /** Each run writes names that are new. */
  private static Contest.Load put(String url, String base, IntFunction<String> token) {
    return seconds -> {
      String run = base + "/c/" + Testbed.unique("run");
      return new Wrk(
              url,
              "PUT",
              IntStream.range(0, 5000 * seconds)
                  .mapToObj(i -> run + "-" + i + " " + token.apply(i % Product.OBJECTS))
                  .toList(),
              201,
              Product.BODY,
              "")
          .run(seconds);
    };
  }
}
