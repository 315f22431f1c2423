package dev.countersign.acp.authn.ldap;

/**
 * The directory answered, but not so that the ACP knows who the user is, or all of the groups. The
 * message is for the operator.
 */
final class UnclearIdentity extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String reason;
  private final String setting;

  /** The user is told the {@code reason}, but not the {@code particulars}. */
  UnclearIdentity(String reason, String particulars, String setting) {
    super(reason + " (" + particulars + ")", null, false, false);
    this.reason = reason;
    this.setting = setting;
  }

  String reason() {
    return reason;
  }

  String setting() {
    return setting;
  }
}
