package dev.countersign.acp.authn.ldap;

import static org.assertj.core.api.Assertions.assertThat;

import com.unboundid.ldap.sdk.Entry;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccountStatusTest {
  /** Day 21,915 since 1970. */
  private static final Instant NOW = Instant.parse("2030-01-01T12:00:00Z");

  @ParameterizedTest
  @CsvSource({
    "userAccountControl=512,",
    "userAccountControl=514,userAccountControl",
    "userAccountControl=off,userAccountControl",
    "msDS-UserAccountDisabled=TRUE,msDS-UserAccountDisabled",
    "accountExpires=0,",
    "accountExpires=9223372036854775807,",
    "accountExpires=132000000000000000,accountExpires",
    "lockoutTime=0,",
    "lockoutTime=132000000000000000,lockoutTime",
    "lockoutTime=132000000000000000 msDS-User-Account-Control-Computed=0,",
    "msDS-User-Account-Control-Computed=16,msDS-User-Account-Control-Computed",
    "shadowExpire=-1,",
    "shadowExpire=21916,",
    "shadowExpire=21915,shadowExpire",
    "shadowExpire=0,shadowExpire",
    "shadowLastChange=21815 shadowMax=90 shadowInactive=10,",
    "shadowLastChange=21815 shadowMax=90 shadowInactive=9,shadowInactive",
    "shadowLastChange=21815 shadowMax=90 shadowInactive=-1,",
    "shadowLastChange=0 shadowMax=90 shadowInactive=9,",
    "pwdAccountLockedTime=000001010000Z,pwdAccountLockedTime",
    "pwdAccountLockedTime=20300101000000Z shadowExpire=1,shadowExpire",
    "pwdStartTime=20300101000000Z pwdEndTime=20300102000000Z,",
    "pwdEndTime=soon,pwdEndTime",
    "nsAccountLock=TRUE,nsAccountLock",
    "nsAccountLock=false,",
    "accountUnlockTime=20300101130000Z,accountUnlockTime",
    "accountUnlockTime=20300101110000Z,",
    "krbPrincipalExpiration=20300101110000Z,krbPrincipalExpiration"
  })
  void eachDirectorysMarkOfAClosedAccountIsKnown(String attributes, String closing) {
    Entry user = new Entry("uid=ann");
    for (String pair : attributes.split(" ", -1)) {
      String[] parts = pair.split("=", 2);
      assertThat(AccountStatus.attributes()).contains(parts[0]);
      user.addAttribute(parts[0], parts[1]);
    }
    assertThat(AccountStatus.closing(user, NOW).orElse(null)).isEqualTo(closing);
  }
}
