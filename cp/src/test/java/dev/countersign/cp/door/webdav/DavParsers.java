package dev.countersign.cp.door.webdav;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.countersign.cp.fuzz.Parsers.Parser;
import dev.countersign.cp.xml.Element;
import java.util.List;

/** The WebDAV door's parsers, for fuzzing. */
public final class DavParsers {
  public static final List<Parser> ALL =
      List.of(
          new Parser(
              "If header",
              text ->
                  assertThat(IfHeader.parse(text).alternatives())
                      .noneMatch(list -> list.conditions().isEmpty()),
              List.of("</dav/a/c> (<urn:x> [\"e\"]) (Not <DAV:no-lock>)")),
          new Parser(
              "WebDAV URLs",
              text ->
                  DavPaths.ofUrl(text)
                      .ifPresent(
                          name -> assertThat(DavPaths.parse(DavPaths.href(name))).isEqualTo(name)),
              List.of("https://h:1/dav/a/c/%C3%A9%20x/")),
          new Parser(
              "XML",
              DavParsers::xml,
              List.of(
                  "<D:prop xmlns:D='DAV:' xmlns:z='z:'><z:p z:a='1' xml:lang='en'>a<b>&#x10000;&lt;</b><![CDATA[c]]></z:p></D:prop>",
                  "<?xml version='1.1' encoding='ISO-8859-1'?><a xmlns='x:'>&#1;</a>")));

  private DavParsers() {}

  /** A property is stored as this text, and must be readable ever after. */
  private static void xml(String text) {
    String stored = Element.parse(text.getBytes(ISO_8859_1)).toXml();
    assertThatCode(() -> Element.parse(stored.getBytes(UTF_8)))
        .as(stored)
        .doesNotThrowAnyException();
  }
}
