package dev.countersign.acp.identity.sources;

import dev.countersign.acp.audit.Audit;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.identity.UserLookup;
import dev.countersign.acp.identity.external.ExternalUsers;
import dev.countersign.acp.identity.ldap.Directories;
import dev.countersign.acp.identity.local.ApiKeys;
import dev.countersign.acp.identity.local.LocalSignIn;
import dev.countersign.acp.identity.local.UserRow;
import dev.countersign.acp.identity.oidc.Issuers;
import dev.countersign.acp.identity.session.Sessions;
import dev.countersign.protocol.Text;
import dev.countersign.service.database.Database;
import dev.countersign.service.http.ClientAddress;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.text.Normalizer;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Takes each kind of credentials to the source that can judge them. */
@Singleton
public class Sources implements UserLookup {
  private final LocalSignIn local;
  private final ApiKeys keys;
  private final Directories directories;
  private final Issuers issuers;
  private final IssuerSignIn issuerSignIn;
  private final ExternalUsers external;
  private final Sessions sessions;
  private final Audit audit;
  private final Database database;

  Sources(
      LocalSignIn local,
      ApiKeys keys,
      Directories directories,
      Issuers issuers,
      IssuerSignIn issuerSignIn,
      ExternalUsers external,
      Sessions sessions,
      Audit audit,
      Database database) {
    this.local = local;
    this.keys = keys;
    this.directories = directories;
    this.issuers = issuers;
    this.issuerSignIn = issuerSignIn;
    this.external = external;
    this.sessions = sessions;
    this.audit = audit;
    this.database = database;
  }

  /**
   * Basic credentials end a name at a colon, so a directory's user is written {@code corp/alice}.
   */
  public Uni<Caller> withPassword(
      String address, String givenName, String password, Optional<String> code) {
    String name = givenName.replaceFirst("/", ":");
    Uni<Optional<Caller>> checked;
    SignInMethod method;
    if (directories.recheckInterval(name).isPresent()) {
      method = SignInMethod.LDAP;
      checked =
          directories
              .signIn(ClientAddress.bucket(address), name, password)
              .chain(
                  found ->
                      found
                          .map(
                              user ->
                                  external.admit(
                                      user, SignInMethod.LDAP, Optional.empty(), address))
                          .orElseGet(() -> Uni.createFrom().item(Optional.empty())));
    } else if (ApiKeys.isKey(password)) {
      method = SignInMethod.API_KEY;
      checked =
          keys.check(password, address)
              .map(
                  found ->
                      found.filter(
                          caller ->
                              caller
                                  .identity()
                                  .name()
                                  .equals(Normalizer.normalize(name, Normalizer.Form.NFC))));
    } else {
      method = SignInMethod.PASSWORD;
      checked = local.check(address, givenName, password, code);
    }
    return recordingRefusal(
        checked.map(found -> found.orElseThrow(Unauthorized::wrongPassword)),
        name,
        method,
        address);
  }

  public Uni<Caller> withBearer(String address, String token) {
    if (ApiKeys.isKey(token)) {
      return recordingRefusal(
          keys.check(token, address)
              .map(
                  found ->
                      found.orElseThrow(
                          () ->
                              Unauthorized.because("the API key is unknown, revoked or expired"))),
          "",
          SignInMethod.API_KEY,
          address);
    }
    return issuers
        .check(token)
        .map(check -> issuerSignIn.admit(address, check))
        .orElseGet(
            () ->
                sessions
                    .check(token, address)
                    .map(found -> found.orElseThrow(Unauthorized::noSession)));
  }

  @Override
  public Uni<Optional<Identity>> find(String name) {
    if (directories.recheckInterval(name).isPresent()) {
      return directories
          .find(name)
          .map(
              found ->
                  found.map(
                      user ->
                          new Identity(
                              UUID.randomUUID(),
                              user.name(),
                              user.profile(),
                              Set.of(),
                              SignInMethod.LDAP)));
    }
    return row(name)
        .map(
            found ->
                found
                    .filter(user -> user.isEnabled() && Names.isLocal(name))
                    .map(user -> user.identity(SignInMethod.PASSWORD)));
  }

  @Override
  public SignInMethod methodOf(String name) {
    if (directories.recheckInterval(name).isPresent()) {
      return SignInMethod.LDAP;
    }
    return Names.isLocal(name) ? SignInMethod.PASSWORD : SignInMethod.OIDC;
  }

  /** Only a known name is recorded: an unknown one is often a password in the wrong field. */
  private Uni<Caller> recordingRefusal(
      Uni<Caller> check, String name, SignInMethod method, String address) {
    return check
        .onFailure(failure -> failure instanceof Problem problem && problem.status() == 401)
        .call(
            refusal ->
                row(name)
                    .chain(
                        known ->
                            audit.recordOfStranger(
                                Event.of(
                                        "sign_in",
                                        known.isPresent() ? name : "",
                                        method.wireName(),
                                        address)
                                    .denied()
                                    .about(((Problem) refusal).detail())))
                    .onFailure()
                    .recoverWithNull());
  }

  private Uni<Optional<UserRow>> row(String name) {
    return Text.isStorable(name)
        ? database.read(() -> UserRow.named(name))
        : Uni.createFrom().item(Optional.empty());
  }
}
