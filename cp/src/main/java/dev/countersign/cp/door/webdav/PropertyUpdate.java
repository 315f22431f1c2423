package dev.countersign.cp.door.webdav;

import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** The body of a PROPPATCH: properties to set or to remove, in order. */
record PropertyUpdate(List<Instruction> instructions) {
  record Instruction(Element property, boolean sets) {}

  static PropertyUpdate parse(Optional<Element> body) {
    List<Instruction> instructions =
        body.stream()
            .flatMap(update -> update.children().stream())
            .filter(
                step -> step.namespace().equals(Element.DAV) && step.name().matches("set|remove"))
            .flatMap(PropertyUpdate::instructionsIn)
            .toList();
    if (instructions.isEmpty()) {
      throw new InvalidInputException(
          "PROPPATCH needs a propertyupdate that sets or removes something");
    }
    return new PropertyUpdate(instructions);
  }

  /** Each property that it touches, once and with no value. */
  List<Element> names() {
    return instructions.stream().map(Instruction::property).map(Dav::emptied).distinct().toList();
  }

  void applyTo(Map<QName, Element> properties) {
    for (Instruction instruction : instructions) {
      Element property = instruction.property();
      if (instruction.sets()) {
        properties.put(property.qualifiedName(), property);
      } else {
        properties.remove(property.qualifiedName());
      }
    }
  }

  private static Stream<Instruction> instructionsIn(Element step) {
    return Dav.in(step, "prop").stream()
        .flatMap(prop -> prop.children().stream())
        .map(property -> new Instruction(property, step.name().equals("set")));
  }
}
