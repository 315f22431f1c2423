package dev.countersign.stack.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.client.Acp;
import dev.countersign.client.Body;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Credentials.Password;
import dev.countersign.client.Location;
import dev.countersign.client.Progress;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Operation;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.service.Access;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The sample users, policy, guard and file. What exists already is left as its user changed it. */
final class Samples {
  static final String CONTAINER = Access.ACCOUNT + "/reports";
  static final String FILE = CONTAINER + "/q3.csv";

  private static final String POLICY =
      """
      {"name": "finance", "lifetime": 300, "rules": [
        {"groups": ["controllers"], "level": 2},
        {"groups": ["finance"], "level": 1}]}""";
  private static final String CONTENT =
      """
      region,revenue,costs
      north,1840000,1215000
      south,1325000,990000
      """;

  private final Access access;
  private final Path folder;
  private final CountersignClient owner;
  private final Acp acp;

  Samples(Access access, Path folder) throws IOException {
    this.access = access;
    this.folder = folder;
    owner =
        access
            .client()
            .acpUser(access.acp(), access.admin())
            .cpUser(access.cp(), access.owner())
            .build();
    acp = owner.acp(access.acp());
  }

  /** Makes the user if it is missing, with a generated password that is kept in the folder. */
  Password user(String name, String group) throws IOException {
    String password = PrivateFiles.secret(passwordFile(name));
    if (find(() -> acp.user(name)).isEmpty()) {
      ObjectNode members = Json.object().put("password", password);
      acp.putUser(name, members.set("groups", Json.strings(List.of(group))));
    }
    return new Password(name, password);
  }

  Path passwordFile(String name) {
    return folder.resolve(name + ".password");
  }

  /** The policy's URI. */
  String policy() throws IOException {
    Path note = folder.resolve("policy");
    if (Files.exists(note)) {
      URI known = access.acp().resolve(Files.readString(note).strip());
      if (find(() -> acp.policy(known)).isPresent()) {
        return known.toString();
      }
    }
    String uri = acp.createPolicy(Json.parse(POLICY)).document().path("uri").asText();
    PrivateFiles.write(note, URI.create(uri).getRawPath());
    return uri;
  }

  /** Guards the container, also when it last pointed at an earlier address of the policy. */
  void guard(String policy) throws IOException {
    Location container = Location.of(access.cp(), CONTAINER);
    Path note = folder.resolve("guarded-by");
    boolean samePolicy = PrivateFiles.keep(note, () -> policy).equals(policy);
    if (!samePolicy || find(() -> owner.guards().get(container)).isEmpty()) {
      Map<Operation, Set<Integer>> accessTable =
          Map.of(
              Operation.READ, Set.of(1, 2),
              Operation.LIST, Set.of(1, 2),
              Operation.WRITE, Set.of(2),
              Operation.DELETE, Set.of(2));
      GuardRule rule = new GuardRule(policy, acp.keys(), accessTable);
      owner.guards().put(container, new Guard(Guard.Require.ANY, List.of(rule)));
      PrivateFiles.write(note, policy);
    }
  }

  Location file() throws IOException {
    Location file = Location.of(access.cp(), FILE);
    if (find(() -> owner.storage().stat(file)).isEmpty()) {
      owner.storage().makeContainer(file.withName(""));
      Body content = Body.of(CONTENT.getBytes(UTF_8));
      owner.storage().put(file, content, Map.of("Content-Type", "text/csv"), Progress.NONE);
    }
    return file;
  }

  private interface Lookup<T> {
    T get() throws IOException;
  }

  private static <T> Optional<T> find(Lookup<T> lookup) throws IOException {
    try {
      return Optional.of(lookup.get());
    } catch (CountersignException e) {
      if (e.kind() == CountersignException.Kind.NOT_FOUND) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
