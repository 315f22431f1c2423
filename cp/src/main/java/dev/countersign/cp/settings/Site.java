package dev.countersign.cp.settings;

import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Urls;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.ServerSettings;
import dev.countersign.service.settings.SettingException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * An HTTP service behind forward auth: the variables COUNTERSIGN_FORWARD_LABEL_..., which
 * docs/forward-auth.md describes.
 *
 * @param path where it lies at its origin, with no slash at the end
 * @param name the account, container or folder that stands for that path
 */
public record Site(String label, String origin, String path, Name name, boolean isSwift) {
  public static final String CHECK_PATH = "/forward-auth";

  private static final String PREFIX = "COUNTERSIGN_FORWARD";

  /** The longest paths first. */
  static List<Site> readAll(Environment env) {
    List<Site> sites = new ArrayList<>();
    Set<String> origins = new HashSet<>(ServerSettings.origins(env));
    for (String label : env.labels(PREFIX, "URL")) {
      Site site = read(env, label);
      origins.add(site.origin());
      if (origins.size() > Descriptor.MAX_ORIGINS
          || sites.stream()
              .anyMatch(other -> other.isAt(site.host()) && other.path().equals(site.path()))) {
        throw new SettingException(
            PREFIX + "_" + label + "_URL",
            "is another site's too, or makes more than "
                + Descriptor.MAX_ORIGINS
                + " origins with COUNTERSIGN_URL");
      }
      sites.add(site);
    }
    if (!sites.isEmpty()) {
      env.required(
          "COUNTERSIGN_TRUSTED_PROXIES", "the addresses of the proxies that ask for forward auth");
    }
    return sites.stream().sorted(Comparator.comparingInt(site -> -site.path().length())).toList();
  }

  /** Whether a {@code Host} header names this site's origin. */
  public boolean isAt(String host) {
    return host.equalsIgnoreCase(host())
        || host.equalsIgnoreCase(host() + (origin.startsWith("https:") ? ":443" : ":80"));
  }

  private String host() {
    return origin.substring(origin.indexOf("//") + 2);
  }

  private static Site read(Environment env, String label) {
    String prefix = PREFIX + "_" + label;
    URI url =
        Environment.parse(
            prefix + "_URL", env.required(prefix + "_URL", "the site's URL"), Urls::parse);
    boolean isSwift = env.choice(prefix + "_KIND", "http", "swift").equals("swift");
    Name name;
    try {
      name =
          Name.parse(
                  env.required(
                      prefix + "_NAME", "the ACCOUNT[/CONTAINER[/FOLDER]] whose guards decide"))
              .asFolder();
    } catch (Failure e) {
      throw new SettingException(prefix + "_NAME", "is wrong: " + e.detail());
    }
    if (isSwift && !name.isAccount()) {
      throw new SettingException(
          prefix + "_NAME", "must be an account for a site of the kind swift");
    }
    return new Site(
        label, Urls.origin(url), url.getPath().replaceFirst("/+\\z", ""), name, isSwift);
  }
}
