package dev.countersign.acp.authn.local;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.http.Query;
import java.util.List;

/** The fields of the user editor, but for the password, which is never shown again. */
record UserForm(
    String name, String groups, String attributes, boolean owner, boolean admin, boolean disabled) {
  static UserForm read(Query form) {
    return new UserForm(
        form.get("name"),
        form.get("groups"),
        form.get("attributes"),
        form.has("owner"),
        form.has("admin"),
        form.has("disabled"));
  }

  static UserForm of(UserRow user) {
    return new UserForm(
        user.name,
        String.join("\n", user.groupNames),
        user.attributes.equals("{}") ? "" : user.attributes,
        user.isOwner,
        user.isAdmin,
        user.disabled);
  }

  /**
   * The form as the body that the API takes for a user. An empty password keeps the present one.
   */
  JsonInput toRequest(List<String> groupNames, String password) {
    ObjectNode edit = Json.object().put("disabled", disabled);
    ArrayNode roles = edit.putArray("roles");
    if (owner) {
      roles.add("owner");
    }
    if (admin) {
      roles.add("admin");
    }
    edit.set("groups", Json.strings(groupNames));
    edit.set("attributes", parsedAttributes());
    return JsonInput.of(password.isEmpty() ? edit : edit.put("password", password));
  }

  private JsonNode parsedAttributes() {
    try {
      return attributes.isBlank() ? Json.object() : Json.parse(attributes);
    } catch (InvalidInputException e) {
      throw new InvalidInputException("attributes: " + e.getMessage());
    }
  }
}
