package dev.countersign.acp.authn.ldap;

/** The user's account is disabled, expired or locked. The message is for the operator alone. */
final class ClosedAccount extends RuntimeException {
  private static final long serialVersionUID = 1;

  ClosedAccount(String dn, String mark) {
    super(dn + " is disabled, expired or locked, according to its " + mark, null, false, false);
  }
}
