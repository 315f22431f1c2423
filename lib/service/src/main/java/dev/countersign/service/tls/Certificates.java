package dev.countersign.service.tls;

import io.netty.util.NetUtil;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What a certificate says, in words for an operator. */
public final class Certificates {
  /** The tags of a DNS name and of an IP address in RFC 5280's GeneralName. */
  private static final Set<Integer> HOST_TAGS = Set.of(2, 7);

  private Certificates() {}

  /** If it is not valid at that time, the end of a sentence that says so. */
  public static Optional<String> outOfDate(X509Certificate certificate, Instant now) {
    Instant start = certificate.getNotBefore().toInstant();
    Instant end = certificate.getNotAfter().toInstant();
    if (now.isAfter(end)) {
      return Optional.of("expired at " + end);
    }
    return now.isBefore(start) ? Optional.of("is not valid until " + start) : Optional.empty();
  }

  /** The hosts among its alternative names, or if it has none, its subject. */
  public static List<String> names(X509Certificate certificate) {
    List<String> hosts =
        alternativeNames(certificate).stream()
            .filter(name -> HOST_TAGS.contains((Integer) name.get(0)))
            .map(name -> String.valueOf(name.get(1)))
            .toList();
    return hosts.isEmpty() ? List.of(certificate.getSubjectX500Principal().getName()) : hosts;
  }

  /** Whether one of its alternative names is the host of a URL, or a wildcard for that host. */
  public static boolean covers(X509Certificate certificate, String host) {
    byte[] address = NetUtil.createByteArrayFromIpAddressString(host);
    String wildcard = host.replaceFirst("^[^.]+\\.", "*.");
    return names(certificate).stream()
        .anyMatch(
            name ->
                address == null
                    ? name.equalsIgnoreCase(host) || name.equalsIgnoreCase(wildcard)
                    : Arrays.equals(address, NetUtil.createByteArrayFromIpAddressString(name)));
  }

  private static Collection<List<?>> alternativeNames(X509Certificate certificate) {
    try {
      Collection<List<?>> names = certificate.getSubjectAlternativeNames();
      return names == null ? List.of() : names;
    } catch (CertificateParsingException e) {
      return List.of();
    }
  }
}
