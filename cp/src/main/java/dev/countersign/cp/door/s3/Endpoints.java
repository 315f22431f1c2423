package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.S3Domain;
import dev.countersign.cp.settings.Site;
import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Failure;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The hosts at which the CP serves S3, and what a host and a path name there. */
final class Endpoints {
  static final String PREFIX = "/s3/";

  private static final Pattern PORT = Pattern.compile("\\.?(:[0-9]*)?$");
  private static final Pattern LABELS = Pattern.compile("[a-z0-9._-]+");

  private final Set<String> ownHosts;
  private final List<S3Domain> domains;

  Endpoints(CpSettings settings) {
    this.domains = settings.s3Domains();
    this.ownHosts =
        Stream.concat(settings.origins().stream(), settings.sites().stream().map(Site::origin))
            .map(origin -> URI.create(origin).getHost())
            .collect(toUnmodifiableSet());
  }

  /** Whether this host serves S3 and nothing else, whatever the path. */
  boolean isOnlyForS3(@Nullable String authority) {
    return !domains.isEmpty() && domainOf(hostOf(authority)).isPresent();
  }

  S3Address addressOf(@Nullable String authority, String path) {
    String host = hostOf(authority);
    Optional<S3Domain> domain = domainOf(host);
    if (domain.isPresent()) {
      return under(domain.get(), host, path);
    }
    if (!ownHosts.contains(host) && ownHosts.stream().anyMatch(own -> host.endsWith("." + own))) {
      // Read in path style, its key would be taken for a bucket.
      throw S3Error.INVALID_REQUEST.exception(
          ("the CP does not know the host %s, which may hold a bucket's name; use path style at the"
                  + " CP's URL, or have the operator add the domain to %s")
              .formatted(Text.abridged(host), S3Domain.SETTING));
    }
    return inPathStyle(Optional.empty(), path);
  }

  private Optional<S3Domain> domainOf(String host) {
    return ownHosts.contains(host)
        ? Optional.empty()
        : domains.stream().filter(domain -> domain.covers(host)).findFirst();
  }

  private static S3Address under(S3Domain domain, String host, String path) {
    if (host.equals(domain.name())) {
      return inPathStyle(domain.account(), path);
    }
    String labels = host.substring(0, host.length() - domain.name().length() - 1);
    if (!LABELS.matcher(labels).matches()) {
      throw S3Error.INVALID_REQUEST.exception("the Host header holds no host name");
    }
    if (!domain.hasAccountLabel()) {
      return new S3Address(domain.account(), "/" + labels + path, path);
    }
    int dot = labels.lastIndexOf('.');
    Optional<String> account = Optional.of(labels.substring(dot + 1));
    return new S3Address(account, dot < 0 ? path : "/" + labels.substring(0, dot) + path, path);
  }

  /** Where the host tells the account, the path cannot name another. */
  private static S3Address inPathStyle(Optional<String> account, String path) {
    if (account.isPresent() || !path.startsWith(PREFIX)) {
      return new S3Address(account, path, path);
    }
    int slash = path.indexOf('/', PREFIX.length());
    int end = slash < 0 ? path.length() : slash;
    try {
      Name named = Name.ofAccount(Name.decode(path.substring(PREFIX.length(), end)));
      return new S3Address(Optional.of(named.account()), path.substring(end), path);
    } catch (Failure badName) {
      throw S3Error.INVALID_ARGUMENT.exception(badName.detail());
    }
  }

  private static String hostOf(@Nullable String authority) {
    return PORT.matcher(requireNonNullElse(authority, "").toLowerCase(Locale.ROOT))
        .replaceFirst("");
  }
}
