package dev.countersign.acp.identity.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Problem;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import io.smallrye.mutiny.Uni;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.hibernate.annotations.DynamicUpdate;
import org.jspecify.annotations.Nullable;

/** A local user, or the roles and the standing here of a user from another source. */
@Entity
@DynamicUpdate
@Table(name = "users")
public class UserRow extends PanacheEntityBase {
  /** Any number serves that nothing else in this database locks. */
  private static final String TAKE_TURNS = "select 1 from pg_advisory_xact_lock(8573826982)";

  @Id UUID id;
  String name;
  @Nullable String passwordHash;
  String[] groupNames;
  String attributes;
  boolean isOwner;
  boolean isAdmin;
  boolean disabled;
  long credentialEpoch;
  @Nullable String upstreamId;
  @Nullable String totpSecret;
  @Nullable String totpOffered;
  long totpLastStep;

  public static UserRow blank(String name) {
    UserRow user = new UserRow();
    user.id = UUID.randomUUID();
    user.name = name;
    user.groupNames = new String[0];
    user.attributes = "{}";
    return user;
  }

  public static Uni<Optional<UserRow>> named(String name) {
    return UserRow.<UserRow>find("name", name).firstResult().map(Optional::ofNullable);
  }

  static Uni<UserRow> existing(String name) {
    return named(name)
        .map(found -> found.orElseThrow(() -> new Problem(404, "there is no user " + name)));
  }

  /** Writes go one at a time, in all replicas, or two admins could each remove the other. */
  public static Uni<?> takeTurn() {
    return Panache.getSession()
        .chain(session -> session.createNativeQuery(TAKE_TURNS).getSingleResult());
  }

  /** With the groups and attributes of a local user. */
  public Identity identity(SignInMethod method) {
    return identity(
        new Profile(new LinkedHashSet<>(List.of(groupNames)), Json.parse(attributes)), method);
  }

  public Identity identity(Profile profile, SignInMethod method) {
    return new Identity(id, name, profile, roles(), method);
  }

  public boolean isEnabled() {
    return !disabled;
  }

  public long credentialEpoch() {
    return credentialEpoch;
  }

  public boolean isTiedTo(String upstream) {
    return upstream.equals(upstreamId);
  }

  /** Whether a sign-in has linked the name to an id of its source. */
  public boolean isLinked() {
    return upstreamId != null;
  }

  public String name() {
    return name;
  }

  public UserRow tieTo(String qualifiedName, String upstream) {
    name = qualifiedName;
    upstreamId = upstream;
    return this;
  }

  /** Ends the user's sessions, and leaves the row to the next who signs in under its name. */
  void unlink() {
    upstreamId = null;
    credentialEpoch++;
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
    json.put("disabled", disabled);
    if (isLinked()) {
      json.put("linked", true);
    }
    return totpSecret == null ? json : json.put("totp", true);
  }
}
