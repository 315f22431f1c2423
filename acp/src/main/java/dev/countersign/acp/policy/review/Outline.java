package dev.countersign.acp.policy.review;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.PolicyAddresses;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What a valid policy's text shows by itself.
 *
 * @param mentions the names that are still to be looked up, those that shut someone out first
 */
record Outline(List<Mention> mentions, List<Finding> findings) {
  static Outline of(JsonNode document, LiteralCheck literals) {
    Set<String> asWritten = new HashSet<>();
    document.path("as_written").forEach(name -> asWritten.add(normal(name.asText())));
    Outline outline = new Outline(new ArrayList<>(), new ArrayList<>());
    boolean everyoneIsAdmitted = false;
    for (int i = 0; i < document.path("rules").size(); i++) {
      JsonNode rule = document.path("rules").get(i);
      boolean denies = rule.path("deny").asBoolean();
      outline.addList(i, rule, "users", Mention.Kind.USER);
      outline.addList(i, rule, "groups", Mention.Kind.GROUP);
      if (rule.has("when")) {
        new ConditionWalk(i, literals, outline).walk(rule.get("when").asText(), denies);
      }
      String partner = rule.at("/partner/policy").asText();
      if (!asWritten.contains(partner)) {
        outline.checkPartner(i, partner);
      }
      if (denies && everyoneIsAdmitted && asksForNames(rule)) {
        outline.findings.add(
            new Finding(
                i,
                "deny",
                "an earlier rule admits everyone, so this one stops nobody; move it up",
                false));
      }
      everyoneIsAdmitted |=
          !denies && rule.has("everyone") && !asksForNames(rule) && !rule.has("when");
    }
    outline.mentions.removeIf(mention -> asWritten.contains(normal(mention.name())));
    outline.mentions.sort(Comparator.comparing(mention -> !mention.shutsOut()));
    return outline;
  }

  private void addList(int index, JsonNode rule, String member, Mention.Kind kind) {
    boolean denies = rule.path("deny").asBoolean();
    for (JsonNode name : rule.path(member)) {
      mentions.add(new Mention(index, member, kind, normal(name.asText()), denies));
    }
  }

  private void checkPartner(int index, String uri) {
    PolicyAddresses.slipIn(uri)
        .map(slip -> slip + " " + Finding.HOW_TO_INSIST)
        .ifPresent(complaint -> findings.add(new Finding(index, "partner", complaint, true)));
  }

  private static boolean asksForNames(JsonNode rule) {
    return rule.has("users") || rule.has("groups");
  }

  private static String normal(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }
}
