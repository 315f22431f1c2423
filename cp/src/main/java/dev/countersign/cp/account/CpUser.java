package dev.countersign.cp.account;

/** A user of the CP itself: an account's owner, or a consumer whose traffic is counted. */
public record CpUser(long id, String account, boolean owner) {
  public boolean owns(String otherAccount) {
    return owner && account.equals(otherAccount);
  }
}
