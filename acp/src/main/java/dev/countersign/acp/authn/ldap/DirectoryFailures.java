package dev.countersign.acp.authn.ldap;

import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.service.tls.ConnectionFailures;
import dev.countersign.service.tls.UntrustedServer;
import java.util.Objects;
import java.util.stream.Stream;

/** Puts a failed LDAP operation into words for the operator. */
final class DirectoryFailures {
  private DirectoryFailures() {}

  /** The SDK's own messages repeat each cause, with the SDK's version. */
  static String explain(LDAPException failure) {
    Throwable innermost =
        Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
            .reduce((outer, inner) -> inner)
            .orElseThrow();
    String cause =
        ConnectionFailures.explain(
            UntrustedServer.behind(failure).isPresent() ? failure : innermost);
    String result = failure.getResultCode().getName();
    return cause.equals(result) ? result : result + ": " + cause;
  }

  /** The settings to look at. Searches for groups name their own. */
  static String settingsBehind(LDAPException failure, DirectorySettings settings) {
    if (UntrustedServer.behind(failure).isPresent()) {
      return settings.variables("CA_FILE", "URL");
    }
    return switch (failure.getResultCode().intValue()) {
      case ResultCode.INVALID_CREDENTIALS_INT_VALUE,
          ResultCode.INVALID_DN_SYNTAX_INT_VALUE,
          ResultCode.INAPPROPRIATE_AUTHENTICATION_INT_VALUE,
          ResultCode.INSUFFICIENT_ACCESS_RIGHTS_INT_VALUE,
          ResultCode.OPERATIONS_ERROR_INT_VALUE ->
          settings.variables("BIND_DN", "BIND_PASSWORD");
      case ResultCode.STRONG_AUTH_REQUIRED_INT_VALUE,
          ResultCode.CONFIDENTIALITY_REQUIRED_INT_VALUE,
          ResultCode.PROTOCOL_ERROR_INT_VALUE ->
          settings.variables("URL", "PLAIN");
      case ResultCode.NO_SUCH_OBJECT_INT_VALUE, ResultCode.REFERRAL_INT_VALUE ->
          settings.variables("USER_BASE", "BIND_DN");
      case ResultCode.SIZE_LIMIT_EXCEEDED_INT_VALUE, ResultCode.ADMIN_LIMIT_EXCEEDED_INT_VALUE ->
          settings.variables("USER_FILTER", "ATTRIBUTES") + ", and the server's limits";
      case ResultCode.TIMEOUT_INT_VALUE, ResultCode.TIME_LIMIT_EXCEEDED_INT_VALUE ->
          settings.variables("TIMEOUT_SECONDS") + ", and the server's limits and indexes";
      default -> settings.variables("URL");
    };
  }
}
