package dev.countersign.acp.identity.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.identity.Session;
import dev.countersign.protocol.Json;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import io.smallrye.mutiny.Uni;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A user that the ACP keeps itself. */
@Entity
@Table(name = "users")
public class UserRow extends PanacheEntityBase {
  @Id UUID id;
  String name;
  @Nullable String passwordHash;
  String[] groupNames;
  String attributes;
  boolean isOwner;
  boolean isAdmin;
  boolean disabled;
  long credentialEpoch;

  static UserRow blank(String name) {
    UserRow user = new UserRow();
    user.id = UUID.randomUUID();
    user.name = name;
    user.groupNames = new String[0];
    user.attributes = "{}";
    return user;
  }

  static Uni<Optional<UserRow>> named(String name) {
    return UserRow.<UserRow>find("name", name).firstResult().map(Optional::ofNullable);
  }

  public Caller asCaller(Optional<Session> session) {
    Set<String> groups = Collections.unmodifiableSet(new LinkedHashSet<>(List.of(groupNames)));
    return new Caller(new Identity(id, name, groups, roles()), credentialEpoch, session);
  }

  Set<Role> roles() {
    Set<Role> roles = EnumSet.noneOf(Role.class);
    if (isOwner) {
      roles.add(Role.OWNER);
    }
    if (isAdmin) {
      roles.add(Role.ADMIN);
    }
    return roles;
  }

  void assign(Set<Role> roles) {
    isOwner = roles.contains(Role.OWNER);
    isAdmin = roles.contains(Role.ADMIN);
  }

  void changePassword(String hash) {
    passwordHash = hash;
    credentialEpoch++;
  }

  void changeDisabled(boolean value) {
    disabled = value;
    if (disabled) {
      credentialEpoch++;
    }
  }

  boolean isWorkingAdmin() {
    return isAdmin && !disabled && passwordHash != null;
  }

  ObjectNode toJson() {
    ObjectNode json = Json.object().put("name", name);
    json.set("groups", Json.strings(List.of(groupNames)));
    json.set("attributes", Json.parse(attributes));
    json.set("roles", Role.toJson(roles()));
    return json.put("disabled", disabled);
  }
}
