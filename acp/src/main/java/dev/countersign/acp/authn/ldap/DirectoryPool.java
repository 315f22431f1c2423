package dev.countersign.acp.authn.ldap;

import com.unboundid.ldap.sdk.FailoverServerSet;
import com.unboundid.ldap.sdk.LDAPConnectionOptions;
import com.unboundid.ldap.sdk.LDAPConnectionPool;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.SimpleBindRequest;
import com.unboundid.ldap.sdk.StartTLSPostConnectProcessor;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.protocol.Text;
import dev.countersign.service.settings.SettingException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import javax.net.SocketFactory;
import javax.net.ssl.SSLSocketFactory;

/** Connections to a directory, made when they are first needed. */
final class DirectoryPool {
  static final int SIZE = 8;

  private DirectoryPool() {}

  static LDAPConnectionPool open(DirectorySettings settings, List<URI> urls) {
    LDAPConnectionOptions options = new LDAPConnectionOptions();
    options.setConnectTimeoutMillis((int) settings.link().patience().toMillis());
    options.setResponseTimeoutMillis(settings.link().patience().toMillis());
    options.setUseSynchronousMode(true);
    boolean ldaps = urls.get(0).getScheme().equals("ldaps");
    try {
      SSLSocketFactory tls = settings.link().trust().sockets();
      FailoverServerSet servers =
          new FailoverServerSet(
              urls.stream().map(URI::getHost).toArray(String[]::new),
              urls.stream()
                  .mapToInt(url -> url.getPort() >= 0 ? url.getPort() : ldaps ? 636 : 389)
                  .toArray(),
              ldaps ? tls : SocketFactory.getDefault(),
              options);
      LDAPConnectionPool pool =
          new LDAPConnectionPool(
              servers,
              new SimpleBindRequest(settings.bindDn(), settings.bindPassword()),
              0,
              SIZE,
              settings.startTls() ? new StartTLSPostConnectProcessor(tls) : null);
      pool.setRetryFailedOperationsDueToInvalidConnections(true);
      // A firewall may drop an idle connection without a word.
      pool.setMaxConnectionAgeMillis(Duration.ofMinutes(4).toMillis());
      return pool;
    } catch (LDAPException e) {
      throw new SettingException(
          settings.link().name() + "_URL",
          "cannot be used: " + Text.abridged(String.valueOf(e.getMessage())));
    }
  }
}
