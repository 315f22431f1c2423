package dev.countersign.acp.authn.oidc;

import static java.util.Objects.requireNonNull;

/** The cause of a failure in the operator's terms, and the setting to look at. */
final class IssuerFault extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String variable;

  IssuerFault(String detail, String variable) {
    super(detail, null, false, false);
    this.variable = variable;
  }

  String detail() {
    return requireNonNull(getMessage());
  }

  String variable() {
    return variable;
  }
}
