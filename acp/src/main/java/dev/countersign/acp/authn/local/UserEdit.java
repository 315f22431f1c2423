package dev.countersign.acp.authn.local;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.identity.Attributes;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.PasswordRule;
import dev.countersign.acp.identity.Role;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The body of {@code PUT /users/{name}}. What it leaves out keeps its value. */
record UserEdit(
    Optional<String> password,
    Optional<List<String>> groups,
    Optional<JsonNode> attributes,
    Optional<Set<Role>> roles,
    Optional<Boolean> disabled,
    boolean unlinks) {
  static final int MAX_BYTES = 64 * 1024;

  private static final int MAX_GROUPS = 256;
  private static final int MAX_ROLE_ENTRIES = 8;

  static UserEdit fromJson(String name, JsonInput json) {
    json.only("name", "password", "groups", "attributes", "roles", "disabled", "totp", "linked");
    boolean describes =
        json.node().has("password")
            || !json.node().path("groups").isEmpty()
            || !json.node().path("attributes").isEmpty();
    if (!Names.isLocal(name) && describes) {
      throw json.invalid(
          "may set only roles, disabled and linked: a name with a colon is another source's, which has the rest");
    }
    if (Names.isLocal(name) && json.node().has("linked")) {
      throw json.required("linked").invalid("is only for a user of another source");
    }
    // What GET gave can be edited and sent back.
    if (!json.optional("name").map(given -> given.text(Names::anyUser)).orElse(name).equals(name)) {
      throw json.required("name").invalid("must be the name in the URL; a user cannot be renamed");
    }
    return new UserEdit(
        json.optional("password").map(password -> password.text(PasswordRule::check)),
        json.optional("groups").map(UserEdit::readGroups),
        json.optional("attributes").map(Attributes::check),
        json.optional("roles").map(UserEdit::readRoles),
        json.optional("disabled").map(JsonInput::bool),
        !json.optional("linked").map(JsonInput::bool).orElse(true));
  }

  /** For the audit log. */
  String summary() {
    return Stream.of(
            password.map(any -> "password"),
            groups.map(all -> "groups=" + all),
            attributes.map(any -> "attributes"),
            roles.map(all -> "roles=" + Json.strings(Role.wireNames(all))),
            disabled.map(value -> "disabled=" + value),
            Optional.of("linked=false").filter(any -> unlinks))
        .flatMap(Optional::stream)
        .collect(Collectors.joining(", "));
  }

  /** Sets all but the password, which must be hashed first. */
  void applyTo(UserRow user) {
    groups.ifPresent(names -> user.groupNames = names.toArray(String[]::new));
    attributes.ifPresent(json -> user.attributes = json.toString());
    roles.ifPresent(user::assign);
    disabled.ifPresent(user::changeDisabled);
    if (unlinks) {
      user.unlink();
    }
  }

  private static List<String> readGroups(JsonInput json) {
    return json.list(0, MAX_GROUPS, group -> group.text(Names::group)).stream().distinct().toList();
  }

  private static Set<Role> readRoles(JsonInput json) {
    return Set.copyOf(json.list(0, MAX_ROLE_ENTRIES, role -> role.text(Role::fromWireName)));
  }

  @Override
  public String toString() {
    return "an edit of a user";
  }
}
