package dev.countersign.cp.door.webdav;

import static dev.countersign.cp.door.DoorFixtures.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.xml.Element;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DavBodiesTest {
  private static final Element COLOUR = Element.ofText("x:", "colour", "red");
  private static final Element SIZE = Element.ofText("x:", "size", "9");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<propfind/>",
        "<prop xmlns='DAV:'/>",
        "<propfind xmlns='DAV:'>",
        "<!DOCTYPE a [<!ENTITY e 'x'>]><propfind xmlns='DAV:'>&e;</propfind>",
        "<?xml version='1.1'?><propfind xmlns='DAV:'/>"
      })
  void aBodyMustBePlainXmlWithTheMethodsRoot(String xml) {
    assertThat(refusal(() -> Dav.parse(xml.getBytes(UTF_8), "propfind"))).startsWith("400 the XML");
  }

  @Test
  void aPropfindWithNoBodyAsksForEverything() {
    assertThat(
            PropertyQuery.parse(Dav.parse(new byte[0], "propfind")).select(List.of(COLOUR, SIZE)))
        .isEqualTo(Map.of(200, List.of(COLOUR, SIZE)));
    assertThat(propfind("<allprop/>")).isEqualTo(Map.of(200, List.of(COLOUR, SIZE)));
  }

  @Test
  void aPropfindMayAskForNamesOnly() {
    assertThat(propfind("<propname/>"))
        .isEqualTo(Map.of(200, List.of(Dav.emptied(COLOUR), Dav.emptied(SIZE))));
  }

  @Test
  void aPropfindGetsEachNamedPropertyOnce() {
    assertThat(propfind("<prop><x:size/><x:size>1</x:size><colour/></prop>"))
        .isEqualTo(Map.of(200, List.of(SIZE), 404, List.of(Dav.element("colour"))));
  }

  @Test
  void aPropfindThatAsksForNothingIsRefused() {
    assertThat(refusal(() -> propfind("<x:allprop/>"))).startsWith("400 propfind must hold");
  }

  @Test
  void aProppatchIsAppliedInOrder() {
    PropertyUpdate update =
        PropertyUpdate.parse(
            body(
                "propertyupdate",
                "<remove><prop><x:colour/></prop></remove><set><prop><x:size>1</x:size><x:colour>red</x:colour></prop></set><remove><prop><x:size/></prop></remove>"));
    Map<QName, Element> properties = new HashMap<>(Map.of(SIZE.qualifiedName(), SIZE));

    update.applyTo(properties);

    assertThat(properties.values()).containsExactly(COLOUR);
    assertThat(update.names()).containsExactly(Dav.emptied(COLOUR), Dav.emptied(SIZE));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "<set><prop/></set>", "<x:set><prop><x:size/></prop></x:set>"})
  void aProppatchThatChangesNothingIsRefused(String content) {
    assertThat(refusal(() -> PropertyUpdate.parse(body("propertyupdate", content))))
        .startsWith("400 PROPPATCH needs");
  }

  @Test
  void aLockIsExclusiveOrShared() {
    assertThat(lockInfo("<lockscope><shared/></lockscope>")).isEqualTo(new LockInfo(false, ""));
    assertThat(lockInfo("<lockscope><exclusive/></lockscope><owner>me</owner>"))
        .isEqualTo(new LockInfo(true, "<D:owner xmlns:D=\"DAV:\">me</D:owner>"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "<lockscope><shared/><exclusive/></lockscope>",
        "<lockscope><local/></lockscope>"
      })
  void anyOtherLockIsRefused(String content) {
    assertThat(refusal(() -> lockInfo(content))).startsWith("400 a lock is exclusive or shared");
  }

  @Test
  void aLocksOwnerIsShort() {
    assertThat(
            refusal(
                () ->
                    lockInfo(
                        "<lockscope><shared/></lockscope><owner>" + "x".repeat(1024) + "</owner>")))
        .endsWith("at most 1024 bytes");
  }

  private static Map<Integer, List<Element>> propfind(String content) {
    return PropertyQuery.parse(body("propfind", content)).select(List.of(COLOUR, SIZE));
  }

  private static LockInfo lockInfo(String content) {
    return LockInfo.parse(body("lockinfo", content).orElseThrow());
  }

  private static Optional<Element> body(String root, String content) {
    return Dav.parse(
        "<%s xmlns='DAV:' xmlns:x='x:'>%s</%s>".formatted(root, content, root).getBytes(UTF_8),
        root);
  }
}
