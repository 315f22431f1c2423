package dev.countersign.it.stress;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The {@link Probes} of S3's tags and lifecycle rules. */
final class TagAndLifecycleProbes {
  private static final String ONE_DAY = "<Expiration><Days>1</Days></Expiration>";

  private final Account account;
  private final S3Door s3;

  TagAndLifecycleProbes(Account account) {
    this.account = account;
    this.s3 = S3Door.ofOwner(account);
    account.put("/c/o", "x");
  }

  Map<String, LongFunction<Integer>> byInput() {
    return Map.of(
        "tags of an object", n -> put("/c/o?tagging", tagging(tags(n))),
        "tags of a bucket", n -> put("/c?tagging", tagging(tags(n))),
        "key of a tag", n -> put("/c/o?tagging", tagging(tag("k".repeat((int) n), ""))),
        "value of a tag", n -> put("/c/o?tagging", tagging(tag("k", "v".repeat((int) n)))),
        "XML body of tags, bytes", n -> put("/c/o?tagging", spaced(tagging(""), n)),
        "lifecycle rules of a bucket", n -> put("/c?lifecycle", rules(n, ONE_DAY)),
        "XML body of lifecycle rules, bytes",
            n -> put("/c?lifecycle", spaced(rules(1, ONE_DAY), n)),
        "ID of a lifecycle rule", n -> putRule("<ID>" + "i".repeat((int) n) + "</ID>" + ONE_DAY),
        "days in a lifecycle rule", n -> putRule("<Expiration><Days>" + n + "</Days></Expiration>"),
        "old versions that a lifecycle rule keeps",
            n ->
                putRule(
                    "<NoncurrentVersionExpiration><NoncurrentDays>1</NoncurrentDays><NewerNoncurrentVersions>"
                        + n
                        + "</NewerNoncurrentVersions></NoncurrentVersionExpiration>"));
  }

  private int putRule(String inside) {
    return put("/c?lifecycle", rules(1, inside));
  }

  private int put(String target, String body) {
    return Signed.of(account.cp(), s3, "PUT", target, Map.of(), body).send().status();
  }

  private static String rules(long count, String inside) {
    String rule = "<Rule><Filter/><Status>Disabled</Status>" + inside + "</Rule>";
    return "<LifecycleConfiguration>" + rule.repeat((int) count) + "</LifecycleConfiguration>";
  }

  private static String tagging(String tags) {
    return "<Tagging><TagSet>" + tags + "</TagSet></Tagging>";
  }

  private static String tags(long count) {
    return LongStream.range(0, count).mapToObj(i -> tag("k" + i, "")).collect(Collectors.joining());
  }

  private static String tag(String key, String value) {
    return "<Tag><Key>" + key + "</Key><Value>" + value + "</Value></Tag>";
  }

  private static String spaced(String xml, long length) {
    return xml + " ".repeat((int) length - xml.length());
  }
}
