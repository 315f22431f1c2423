package dev.countersign.service.web;

import dev.countersign.protocol.Invisibles;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Shows the invisible characters of a rendered page, so that no template can forget to. */
final class Markup {
  /**
   * The parts that stay as they are: what a form sends back, and a file's own text. Templates
   * escape angle brackets in data, so only a template can start or end these parts.
   */
  private static final Pattern VERBATIM =
      Pattern.compile("<textarea\\b[^<]*+|<pre class=\"verbatim\">[^<]*+|<input\\b[^<>]*+");

  private Markup() {}

  static String withInvisiblesShown(String html) {
    StringBuilder shown = new StringBuilder(html.length());
    Matcher verbatim = VERBATIM.matcher(html);
    int end = 0;
    while (verbatim.find()) {
      shown.append(escaped(html.substring(end, verbatim.start())));
      shown.append(verbatim.group());
      end = verbatim.end();
    }
    return shown.append(escaped(html.substring(end))).toString();
  }

  private static String escaped(String html) {
    return Invisibles.replaced(
        html, each -> "\t\r\n".contains(each) ? each : Invisibles.escaped(each));
  }
}
