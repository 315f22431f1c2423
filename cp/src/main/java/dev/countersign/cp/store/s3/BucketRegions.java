package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.service.outbound.Reply;
import java.net.URI;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The buckets that lie in another region than the settings give, as the store's refusals tell. */
final class BucketRegions {
  private static final int MAX_REMEMBERED = 10_000;

  private final Map<String, String> elsewhere = new ConcurrentHashMap<>();
  private final URI endpoint;
  private final String home;

  BucketRegions(URI endpoint, String home) {
    this.endpoint = endpoint;
    this.home = home;
  }

  String of(Name name) {
    return elsewhere.getOrDefault(name.container(), home);
  }

  /**
   * The endpoint, with the bucket's region in place of ours. Only that label ever changes, so an
   * answer cannot send the CP to another domain.
   */
  URI endpoint(Name name) {
    String region = of(name);
    if (region.equals(home)) {
      return endpoint;
    }
    String authority =
        endpoint
            .getRawAuthority()
            .replaceFirst(
                "^s3\\.amazonaws\\.com\\b",
                Matcher.quoteReplacement("s3." + home + ".amazonaws.com"))
            .replaceFirst(
                "^(s3[a-z-]*(?:\\.dualstack)?\\.)" + Pattern.quote(home) + "(?=\\.[^.]+\\.)",
                "$1" + region);
    return URI.create(endpoint.getScheme() + "://" + authority);
  }

  /** Says whether the reply refuses a call for naming the wrong region, and names the right one. */
  boolean learn(Name name, String tried, Reply reply) {
    if (!Set.of(301, 307, 400).contains(reply.status())) {
      return false;
    }
    String header = reply.header("x-amz-bucket-region");
    String region = header.isEmpty() ? S3Replies.member(reply, "Region") : header;
    if (region.equals(tried) || !region.matches("[a-z0-9]{1,20}(-[a-z0-9]{1,12}){0,3}")) {
      return false;
    }
    if (elsewhere.size() >= MAX_REMEMBERED) {
      elsewhere.clear();
    }
    elsewhere.put(name.container(), region);
    return true;
  }
}
