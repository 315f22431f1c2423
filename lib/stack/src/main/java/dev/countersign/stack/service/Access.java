package dev.countersign.stack.service;

import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Cp;
import dev.countersign.client.Credentials.Password;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The addresses and secrets with which the person who runs a stack gets into it. */
public record Access(
    URI cp,
    URI acp,
    Optional<Path> ca,
    String adminPassword,
    String operatorSecret,
    String ownerKey) {
  public static final String ACCOUNT = "demo";
  private static final String OWNER = "owner";

  public Password admin() {
    return new Password(ServiceFolder.ADMIN_USER, adminPassword);
  }

  public Password owner() {
    return new Password(ACCOUNT + ":" + OWNER, ownerKey);
  }

  /** A client that trusts the stack's CA, and is nobody yet. */
  public CountersignClient.Builder client() throws IOException {
    CountersignClient.Builder builder = CountersignClient.builder();
    return ca.isPresent() ? builder.trust(ca.get()) : builder;
  }

  /** Leaves an owner alone whose key works, since setting a key would end its sessions. */
  public void makeFirstOwner() throws IOException {
    Cp provider = client().build().cp(cp);
    try {
      provider.drop(provider.signIn(owner()).token());
    } catch (CountersignException e) {
      if (e.kind() != CountersignException.Kind.NOT_SIGNED_IN) {
        throw e;
      }
      provider.operator(operatorSecret).putUser(ACCOUNT, OWNER, ownerKey, true);
    }
  }

  /** The content of the env file. */
  public Map<String, String> variables() {
    Map<String, String> variables = new LinkedHashMap<>();
    variables.put("COUNTERSIGN_CP", cp.toString());
    variables.put("COUNTERSIGN_ACP", acp.toString());
    ca.ifPresent(file -> variables.put("COUNTERSIGN_CA", file.toString()));
    variables.put("COUNTERSIGN_ACP_ADMIN", ServiceFolder.ADMIN_USER + ":" + adminPassword);
    variables.put("COUNTERSIGN_CP_OPERATOR", operatorSecret);
    variables.put("ST_AUTH", cp + "/auth/v1.0");
    variables.put("ST_USER", ACCOUNT + ":" + OWNER);
    variables.put("ST_KEY", ownerKey);
    variables.put("COUNTERSIGN_S3", cp + "/s3/" + ACCOUNT);
    variables.put("COUNTERSIGN_DAV", cp + "/dav/" + ACCOUNT);
    return variables;
  }

  @Override
  public String toString() {
    return "the stack at " + cp + " and " + acp;
  }
}
