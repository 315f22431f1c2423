package dev.countersign.cp.settings;

import dev.countersign.cp.name.Name;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.SettingException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A domain under which buckets have host names: one entry of COUNTERSIGN_S3_DOMAINS, which
 * docs/s3-web.md describes.
 *
 * @param account the one account that the domain serves, if it is tied to one
 * @param hasAccountLabel whether the label before the domain names the account
 */
public record S3Domain(String name, Optional<String> account, boolean hasAccountLabel) {
  public static final String SETTING = "COUNTERSIGN_S3_DOMAINS";

  private static final String ACCOUNT_LABEL = "{account}.";
  private static final Pattern HOST_NAME = Pattern.compile("([a-z0-9-]+\\.)*[a-z][a-z0-9-]*");

  /** The longest names first, so that a domain wins over one that it lies under. */
  static List<S3Domain> readAll(Environment env) {
    List<S3Domain> domains =
        env.list(SETTING).stream()
            .map(S3Domain::parse)
            .sorted(Comparator.comparingInt(domain -> -domain.name().length()))
            .toList();
    if (domains.stream().map(S3Domain::name).distinct().count() < domains.size()) {
      throw new SettingException(SETTING, "lists a domain twice");
    }
    return domains;
  }

  public boolean covers(String host) {
    return host.equals(name) || host.endsWith("." + name);
  }

  private static S3Domain parse(String entry) {
    String[] parts = entry.split("=", 2);
    String host = parts[0].strip().toLowerCase(Locale.ROOT);
    boolean hasAccountLabel = host.startsWith(ACCOUNT_LABEL);
    String name = hasAccountLabel ? host.substring(ACCOUNT_LABEL.length()) : host;
    if (!HOST_NAME.matcher(name).matches() || (hasAccountLabel && parts.length == 2)) {
      throw new SettingException(
          SETTING,
          "must list entries of the form DOMAIN, DOMAIN=ACCOUNT or {account}.DOMAIN,"
              + " with no scheme, port or star");
    }
    Optional<String> account =
        parts.length == 2 ? Optional.of(account(parts[1])) : Optional.empty();
    return new S3Domain(name, account, hasAccountLabel);
  }

  private static String account(String text) {
    try {
      return Name.ofAccount(text.strip()).account();
    } catch (Failure e) {
      throw new SettingException(SETTING, "is wrong: " + e.detail());
    }
  }
}
