package dev.countersign.acp.authn.ldap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.unboundid.ldap.listener.InMemoryDirectoryServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServerConfig;
import com.unboundid.ldap.listener.InMemoryListenerConfig;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSearchEntry;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSearchRequest;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSearchResult;
import com.unboundid.ldap.listener.interceptor.InMemoryOperationInterceptor;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPConnectionPool;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPResult;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.SettingException;
import java.net.InetAddress;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Imitates the answers that neither OpenLDAP nor Samba can be made to give in the tests. */
class DirectoryTest extends InMemoryOperationInterceptor {
  private static final String ANN = "uid=ann,dc=x";
  private static final String GROUPS = "ou=groups,dc=x";
  private static final List<String> ADDRESSES = List.of("a", "b", "c", "d", "e");

  private InMemoryDirectoryServer server;
  private volatile int unpagedLimit;
  private volatile int lastRangeStart = Integer.MAX_VALUE;
  private volatile ResultCode endOfGroupSearches;

  @BeforeEach
  void start() throws Exception {
    InMemoryDirectoryServerConfig config = new InMemoryDirectoryServerConfig("dc=x");
    config.setSchema(null);
    config.setGenerateOperationalAttributes(false);
    config.setListenerConfigs(
        InMemoryListenerConfig.createLDAPConfig("ldap", InetAddress.getLoopbackAddress(), 0, null));
    config.addInMemoryOperationInterceptor(this);
    server = new InMemoryDirectoryServer(config);
    server.startListening();
    server.add("dn: dc=x", "objectClass: domain");
    server.add("dn: " + GROUPS, "objectClass: organizationalUnit");
    server.add("dn: " + ANN, "objectClass: person", "uid: ann");
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void aServerThatLimitsEachAnswerIsAskedForPages() throws Exception {
    for (int i = 0; i < 501; i++) {
      addGroup("g" + i, "member: " + ANN);
    }
    unpagedLimit = 500;
    assertThat(ann().groups()).hasSize(501);
  }

  @Test
  void anAttributeInRangesIsReadToItsEnd() throws Exception {
    assertThat(ann().attributes().path("mail").valueStream().map(value -> value.asText()))
        .containsExactlyElementsOf(ADDRESSES);
    lastRangeStart = 2;
    assertThatThrownBy(this::ann).hasMessageContaining("did not give the rest of proxyAddresses");
  }

  @ParameterizedTest
  @ValueSource(
      ints = {ResultCode.SIZE_LIMIT_EXCEEDED_INT_VALUE, ResultCode.ADMIN_LIMIT_EXCEEDED_INT_VALUE})
  void aPartOfTheGroupsIsNotTakenForAll(int code) throws Exception {
    addGroup("first", "member: " + ANN, "entryUUID: 1");
    endOfGroupSearches = ResultCode.valueOf(code);
    assertThatThrownBy(this::ann).isInstanceOf(UnclearIdentity.class).hasMessageContaining("limit");
  }

  @Test
  void aSearchThatRunsOutOfTimeIsAnOutage() throws Exception {
    addGroup("first", "member: " + ANN);
    endOfGroupSearches = ResultCode.TIME_LIMIT_EXCEEDED;
    assertThatThrownBy(this::ann).isInstanceOf(LDAPException.class);
  }

  @Test
  void aGroupThatOnlyMemberOfShowsIsUncertainAndAHiddenOneRefuses() throws Exception {
    server.modify(
        "dn: " + ANN, "changetype: modify", "add: memberOf", "memberOf: cn=quiet," + GROUPS);
    assertThatThrownBy(this::ann)
        .isInstanceOf(UnclearIdentity.class)
        .hasMessageContaining("cn=quiet");
    addGroup("quiet");
    assertThat(ann().groups()).isEmpty();
    assertThat(ann().uncertainGroups()).containsOnlyKeys("corp:quiet", "corp:cn=quiet," + GROUPS);
  }

  @Test
  void aDomainUserWhoseStateIsHiddenIsRefused() throws Exception {
    server.modify(
        "dn: " + ANN, "changetype: modify", "add: sAMAccountType", "sAMAccountType: 805306368");
    assertThatThrownBy(this::ann)
        .hasMessageContaining("may not read the user's userAccountControl");
  }

  @ParameterizedTest
  @CsvSource({"IGNORED_REFERRALS,branch", "NAME_ATTRIBUTE,uid mail", "GROUP_NAME_ATTRIBUTE,*"})
  void aMalformedSettingIsNamed(String setting, String value) {
    assertThatThrownBy(() -> settings(Map.of(setting, value)))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("COUNTERSIGN_LDAP_CORP_" + setting);
  }

  @Override
  public void processSearchRequest(InMemoryInterceptedSearchRequest search) {
    if (unpagedLimit > 0 && !search.getRequest().hasControl()) {
      SearchRequest limited = search.getRequest().duplicate();
      limited.setSizeLimit(unpagedLimit);
      search.setRequest(limited);
    }
  }

  /** Gives Ann's addresses two at a time. */
  @Override
  public void processSearchEntry(InMemoryInterceptedSearchEntry found) {
    int from =
        found.getRequest().getAttributeList().stream()
            .filter(name -> name.contains(";range="))
            .mapToInt(name -> Integer.parseInt(name.replaceAll("\\D", "")))
            .findAny()
            .orElse(0);
    if (found.getSearchEntry().getDN().equals(ANN) && from <= lastRangeStart) {
      int end = Math.min(from + 2, ADDRESSES.size());
      String range = from + "-" + (end == ADDRESSES.size() ? "*" : end - 1);
      Entry entry = found.getSearchEntry().duplicate();
      entry.addAttribute("proxyAddresses;range=" + range, ADDRESSES.subList(from, end));
      found.setSearchEntry(entry);
    }
  }

  @Override
  public void processSearchResult(InMemoryInterceptedSearchResult done) {
    if (endOfGroupSearches != null && done.getRequest().getBaseDN().equals(GROUPS)) {
      done.setResult(new LDAPResult(done.getMessageID(), endOfGroupSearches));
    }
  }

  private void addGroup(String name, String... more) throws Exception {
    Stream<String> lines =
        Stream.of("dn: cn=" + name + "," + GROUPS, "objectClass: group", "cn: " + name);
    server.add(Stream.concat(lines, Stream.of(more)).toArray(String[]::new));
  }

  private Profile ann() throws LDAPException {
    DirectorySettings settings = settings(Map.of());
    try (LDAPConnectionPool pool = DirectoryPool.open(settings, settings.servers())) {
      return new Directory(settings, pool, InstantSource.system())
          .find("ann")
          .orElseThrow()
          .profile();
    }
  }

  private DirectorySettings settings(Map<String, String> changes) {
    Map<String, String> variables = new HashMap<>();
    Stream.of(
            Map.of(
                "URL", "ldap://127.0.0.1:" + server.getListenPort(),
                "PLAIN", "true",
                "USER_BASE", "dc=x",
                "GROUP_BASE", GROUPS,
                "ATTRIBUTES", "mail[]=proxyAddresses"),
            changes)
        .forEach(
            map ->
                map.forEach(
                    (name, value) -> variables.put("COUNTERSIGN_LDAP_CORP_" + name, value)));
    return DirectorySettings.read(new Environment(variables), "CORP");
  }
}
