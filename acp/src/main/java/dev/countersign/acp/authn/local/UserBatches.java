package dev.countersign.acp.authn.local;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.LiveGrants;
import dev.countersign.acp.identity.Role;
import dev.countersign.protocol.Json;
import dev.countersign.service.database.NativeSql;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads and writes thousands of local users with one statement each, in the caller's unit of work.
 * Entities would be updated one at a time, for longer than a transaction may take.
 */
@Singleton
public class UserBatches {
  /** The names' collation lowers only ASCII, so the other letters come as parameters. */
  private static final String ALIKE =
      """
      select coalesce(cast(json_agg(json_build_object(
        'id', id, 'name', name, 'groups', group_names, 'attributes', attributes, 'owner', is_owner,
        'admin', is_admin, 'disabled', disabled, 'password', password_hash is not null)) as text), '[]')
      from users where translate(lower(name), ?2, ?3) in (
        select translate(lower(given collate "C"), ?2, ?3)
        from unnest(string_to_array(?1, chr(10))) given)""";

  private static final String UPSERT =
      """
      insert into users (id, name, password_hash, group_names, attributes, is_owner, is_admin, disabled, credential_epoch)
      select id, name, password_hash, group_names, attributes, is_owner, is_admin, disabled, 0
      from json_populate_recordset(null::users, cast(?1 as text)::json)
      on conflict (name) do update set
        password_hash = coalesce(excluded.password_hash, users.password_hash),
        group_names = excluded.group_names, attributes = excluded.attributes,
        is_owner = excluded.is_owner, is_admin = excluded.is_admin, disabled = excluded.disabled,
        disabled_by_scim = users.disabled_by_scim and excluded.disabled,
        credential_epoch = users.credential_epoch + case
          when excluded.password_hash is not null or (excluded.disabled and not users.disabled) then 1
          else 0 end""";

  /** Users as the database sent them. Reading many is work for a worker. */
  public static final class Found {
    private final String rows;

    private Found(String rows) {
      this.rows = rows;
    }

    public List<UserState> read() {
      return Json.parse(rows).valueStream().map(Found::user).toList();
    }

    private static UserState user(JsonNode row) {
      return new UserState(
          UUID.fromString(row.path("id").asText()),
          row.path("name").asText(),
          row.path("groups").valueStream().map(JsonNode::asText).toList(),
          Json.parse(row.path("attributes").asText()),
          Stream.of("owner", "admin")
              .filter(role -> row.path(role).asBoolean())
              .map(Role::fromWireName)
              .collect(Collectors.toSet()),
          row.path("disabled").asBoolean(),
          row.path("password").asBoolean());
    }
  }

  /** One user's change. There is nothing before it if the user is new. */
  public record Write(Optional<UserState> before, UserState after, Optional<String> passwordHash) {}

  /** Writes that are ready to be stored. Making a large one is work for a worker. */
  public static final class Batch {
    private final String rows;
    private final List<UUID> changed = new ArrayList<>();
    private final List<UUID> withNewPassword = new ArrayList<>();
    private boolean removesAnAdmin;

    public Batch(List<Write> writes) {
      ArrayNode json = Json.array();
      for (Write write : writes) {
        json.add(columns(write));
        write.before().ifPresent(before -> noteChange(before, write));
      }
      rows = json.toString();
    }

    private void noteChange(UserState before, Write write) {
      changed.add(before.id());
      write.passwordHash().ifPresent(any -> withNewPassword.add(before.id()));
      removesAnAdmin |=
          before.isEnabledAdmin() && before.hasPassword() && !write.after().isEnabledAdmin();
    }

    private static ObjectNode columns(Write write) {
      UserState user = write.after();
      return Json.object()
          .put("id", user.id().toString())
          .put("name", user.name())
          .put("password_hash", write.passwordHash().orElse(null))
          .put("attributes", user.attributes().toString())
          .put("is_owner", user.roles().contains(Role.OWNER))
          .put("is_admin", user.roles().contains(Role.ADMIN))
          .put("disabled", user.disabled())
          .set("group_names", Json.strings(user.groups()));
    }
  }

  private final LiveGrants grants;

  UserBatches(LiveGrants grants) {
    this.grants = grants;
  }

  /** The users who have one of the names, in whichever case. */
  public Uni<Found> alike(Collection<String> names) {
    String joined = String.join("\n", names);
    int[] letters = casedLettersBeyondAscii(joined);
    int[] lowered = IntStream.of(letters).map(UserBatches::lower).toArray();
    return NativeSql.of(
            ALIKE,
            joined,
            new String(letters, 0, letters.length),
            new String(lowered, 0, lowered.length))
        .select(String.class)
        .map(Found::new);
  }

  /**
   * Stores the batch, and ends the grants that it takes away. The transaction must have held {@link
   * UserRow#lockAll} since it read the users, and should do nothing after this.
   */
  public Uni<Void> store(Batch batch) {
    return NativeSql.of(UPSERT, batch.rows)
        .run()
        .call(() -> batch.removesAnAdmin ? Users.requireAdminLeft() : Uni.createFrom().voidItem())
        .chain(() -> grants.endObtainedByPassword(batch.withNewPassword))
        .chain(() -> grants.reviewUsers(batch.changed));
  }

  private static int[] casedLettersBeyondAscii(String text) {
    return text.codePoints()
        .filter(letter -> letter > 0x7F)
        .flatMap(letter -> IntStream.of(letter, Character.toUpperCase(letter)))
        .filter(letter -> letter != lower(letter))
        .distinct()
        .toArray();
  }

  private static int lower(int letter) {
    return Character.toLowerCase(Character.toUpperCase(letter));
  }
}
