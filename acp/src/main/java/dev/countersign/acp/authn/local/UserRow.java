package dev.countersign.acp.authn.local;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.LiveGrants;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.protocol.Json;
import dev.countersign.service.database.NativeSql;
import dev.countersign.service.problem.Refusal.NotFound;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import io.smallrye.mutiny.Uni;
import jakarta.persistence.Column;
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

/**
 * A local user. For a user of another source, it holds the roles, whether it is disabled, and what
 * that source's SCIM has said of it.
 */
@Entity
@DynamicUpdate
@Table(name = "users")
public class UserRow extends PanacheEntityBase {
  /** The number is arbitrary, but nothing else in this database may lock it. */
  private static final String LOCK = "select 1 from pg_advisory_xact_lock(8573826982)";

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
  boolean disabledByScim;

  /** In lower case. It is set once another source's SCIM has created the user. */
  @Nullable String provisionedName;

  String[] provisionedGroups = {};
  String provisionedAttributes = "{}";

  /** Only {@link LiveGrants} raises it. */
  @Column(insertable = false, updatable = false)
  long revision;

  public static UserRow blank(String name) {
    UserRow user = new UserRow();
    user.id = UUID.randomUUID();
    user.name = name;
    user.groupNames = new String[0];
    user.attributes = "{}";
    return user;
  }

  /** As much of a row as a policy can see, for one who has read it with SQL. Never stored. */
  public static UserRow describedBy(UUID id, String name, List<String> groups, String attributes) {
    UserRow user = new UserRow();
    user.id = id;
    user.name = name;
    user.groupNames = groups.toArray(String[]::new);
    user.attributes = attributes;
    if (!Names.isLocal(name)) {
      user.provisionedGroups = user.groupNames;
      user.provisionedAttributes = attributes;
    }
    return user;
  }

  public static Uni<Optional<UserRow>> named(String name) {
    return UserRow.<UserRow>find("name", name).firstResult().map(Optional::ofNullable);
  }

  public static Uni<UserRow> existing(String name) {
    return named(name)
        .map(found -> found.orElseThrow(() -> new NotFound("there is no user " + name)));
  }

  /**
   * Makes other changes to users wait, in all replicas, until this transaction ends. Otherwise two
   * admins could each remove the other.
   */
  public static Uni<?> lockAll() {
    return NativeSql.of(LOCK).select(Object.class);
  }

  /** With the groups and attributes of a local user. */
  public Identity identity(SignInMethod method) {
    return identity(
        new Profile(new LinkedHashSet<>(List.of(groupNames)), Json.parse(attributes)), method);
  }

  /** With what another source says of the user, and what its SCIM adds to that now. */
  public Identity identity(Profile profile, SignInMethod method) {
    Profile whole =
        provisionedGroups.length == 0 && provisionedAttributes.equals("{}")
            ? profile.asserted()
            : profile.withProvisioned(
                List.of(provisionedGroups), Json.parse(provisionedAttributes));
    return new Identity(id, name, whole, roles(), method, revision);
  }

  public boolean isProvisioned() {
    return provisionedName != null;
  }

  public boolean isEnabled() {
    return !disabled;
  }

  public boolean hasPassword() {
    return passwordHash != null;
  }

  public boolean usesOneTimeCodes() {
    return totpSecret != null;
  }

  public long credentialEpoch() {
    return credentialEpoch;
  }

  public boolean isLinkedTo(String upstream) {
    return upstream.equals(upstreamId);
  }

  /** Whether a sign-in has linked the name to an id of its source. */
  public boolean isLinked() {
    return upstreamId != null;
  }

  public UUID id() {
    return id;
  }

  public String name() {
    return name;
  }

  public UserRow linkTo(String qualifiedName, String upstream) {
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

  void changePassword(@Nullable String hash) {
    passwordHash = hash;
    credentialEpoch++;
  }

  void changeDisabled(boolean value) {
    disabled = value;
    disabledByScim = false;
    if (disabled) {
      credentialEpoch++;
    }
  }

  boolean isWorkingAdmin() {
    return isAdmin && !disabled && passwordHash != null;
  }

  UserAnswer toAnswer() {
    return new UserAnswer(
        name,
        List.of(groupNames),
        Json.parse(attributes),
        Role.wireNames(roles()),
        disabled,
        isLinked() ? true : null,
        usesOneTimeCodes() ? true : null);
  }
}
