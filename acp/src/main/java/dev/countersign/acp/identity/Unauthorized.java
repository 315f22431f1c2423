package dev.countersign.acp.identity;

import dev.countersign.service.problem.Problem;

/** The ACP's 401, which offers both of its schemes. */
public final class Unauthorized {
  private static final String CHALLENGE = "WWW-Authenticate";

  private Unauthorized() {}

  public static Problem because(String detail) {
    return new Problem(401, detail)
        .withHeader(CHALLENGE, "Basic realm=\"countersign\", charset=\"UTF-8\"")
        .withHeader(CHALLENGE, "Bearer realm=\"countersign\"");
  }

  /** The same for an unknown name, a disabled user and a wrong password. */
  public static Problem wrongPassword() {
    return because("the user name or the password is wrong");
  }

  public static Problem noCredentials() {
    return because("send one Authorization header: Basic, or Bearer with a session");
  }

  public static Problem noSession() {
    return because("the session is not valid or has ended; sign in again");
  }
}
