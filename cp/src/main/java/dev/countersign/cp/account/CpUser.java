package dev.countersign.cp.account;

/** A user of the CP itself: an account's owner, or someone who exists only to be billed. */
public record CpUser(long id, String account, boolean owner) {
  public boolean owns(String otherAccount) {
    return owner && account.equals(otherAccount);
  }
}
