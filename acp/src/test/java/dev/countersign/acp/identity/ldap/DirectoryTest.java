package dev.countersign.acp.identity.ldap;

import static org.assertj.core.api.Assertions.assertThat;

import com.unboundid.ldap.sdk.Entry;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DirectoryTest {
  @ParameterizedTest
  @CsvSource({
    "userAccountControl,512,true",
    "userAccountControl,514,false",
    "accountExpires,0,true",
    "accountExpires,9223372036854775807,true",
    "accountExpires,132000000000000000,false",
    "pwdAccountLockedTime,000001010000Z,false",
    "pwdAccountLockedTime,20300101000000Z,true",
    "nsAccountLock,TRUE,false"
  })
  void eachDirectorysMarkOfADisabledUserIsKnown(String attribute, String value, boolean active) {
    Entry user = new Entry("uid=ann");
    user.addAttribute(attribute, value);
    assertThat(Directory.isActive(user)).isEqualTo(active);
  }
}
