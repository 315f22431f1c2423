package dev.countersign.cli.context;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.client.CountersignClient;
import dev.countersign.protocol.Json;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Whom a command acts as: users of ACPs, a CP user, both (billing), or nobody. */
public record Actor(List<Person> acpUsers, Optional<Person> cpUser) {
  public static final Actor NOBODY = new Actor(List.of(), Optional.empty());

  public static Actor atAcp(Person user) {
    return new Actor(List.of(user), Optional.empty());
  }

  public static Actor atCp(Person user) {
    return new Actor(List.of(), Optional.of(user));
  }

  void addTo(CountersignClient.Builder client) {
    acpUsers.forEach(user -> client.acpUser(user.service(), user.credentials()));
    cpUser.ifPresent(user -> client.cpUser(user.service(), user.credentials()));
  }

  public ObjectNode toJson() {
    ObjectNode json = Json.object();
    json.putArray("acp_users").addAll(acpUsers.stream().map(Person::toJson).toList());
    cpUser.ifPresent(user -> json.set("cp_user", user.toJson()));
    return json;
  }

  @Override
  public String toString() {
    if (acpUsers.isEmpty()) {
      return cpUser.map(user -> "the CP user " + user).orElse("nobody");
    }
    return acpUsers.stream().map(Person::toString).collect(Collectors.joining(" and "))
        + cpUser.map(user -> ", billed as " + user).orElse("");
  }
}
